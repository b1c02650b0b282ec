#pragma once

// The way of every draw from GL state to the device.

#include <array>
#include <optional>
#include <span>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

constexpr GLbitfield kAllBuffers =
    GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

// Which vertices are drawn. The members mean what they do in raster::Draw.
struct Geometry {
  GLenum mode = GL_POINTS;
  uint32_t first = 0;
  uint32_t count = 0;
  uint32_t index_bytes = 0;
  std::span<const std::byte> indices;
  int32_t base_vertex = 0;
  std::optional<uint32_t> restart_index;
  uint32_t instance_count = 1;
  uint32_t base_instance = 0;
};

// Where their attributes come from. Those that are not arrays take their current values.
struct VertexInputs {
  uint32_t arrays = 0;     // Bit n: attributes[n] has been filled in.
  uint32_t materials = 0;  // Bit n: material n is among the arrays. See immediate.h.
  std::array<raster::VertexAttribute, attribute::kCount> attributes;
};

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

}  // namespace glreel::software::gl
