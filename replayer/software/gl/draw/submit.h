#pragma once

// The way of every draw from GL state to the device.

#include <array>
#include <optional>
#include <span>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/fixed/pixel_stage.h"
#include "replayer/software/gl/vertex/vertex_inputs.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

// The inputs of the next draw, with no arrays yet.
VertexInputs& fresh_inputs(Context& context);

// The error that any draw in this mode would raise now.
GlError check_draw(Context& context, GLenum mode);
constexpr bool is_primitive_mode(GLenum mode) { return mode <= GL_PATCHES; }

// Draws from the inputs. check_draw and begin_operation have both agreed.
void submit_draw(Context& context, const Geometry& geometry);

// Runs the vertex stage on one vertex with the current attributes. Absent if it cannot be run.
std::optional<raster::VertexOutputs> shade_current_vertex(Context& context,
                                                          const raster::Color& position);

// Textures, fogs, tests and blends the fragments. The draw framebuffer must be complete.
GlError draw_fragments(Context& context, std::span<const PixelFragment> fragments);

}  // namespace glreel::software::gl
