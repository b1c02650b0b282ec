#pragma once

// What the back end and each draw ask of the topics that own objects. These are called for every
// draw, so each keeps its answer for as long as it holds.

#include <memory>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::format {
struct Drawable;
}

namespace glreel::software::gl {

// Framebuffers.

// The buffers of a drawable.
struct Surface;
std::shared_ptr<Surface> make_surface(const format::Drawable& drawable);
void resize_surface(Surface& surface, int width, int height);
// Copies the back buffer to the front.
void present_surface(raster::Device& device, Surface& surface);
// Makes them the context's default framebuffers. Either may be null.
void attach_surfaces(Context& context, std::shared_ptr<Surface> draw,
                     std::shared_ptr<Surface> read);

// Null if the draw framebuffer is not complete.
const raster::Framebuffer* draw_framebuffer(Context& context);

// Textures.

// What a look-up of that kind samples on a unit: the bound texture with its own parameters or the
// unit's sampler object, and the unit's bias added. The view is null if the texture is incomplete.
// The view's swizzle gives colours as GLSL sees them: luminance is (L, L, L, 1).
raster::TextureBinding texture_binding(Context& context, unsigned unit, raster::TextureKind kind);
// The base format of that texture, such as GL_LUMINANCE_ALPHA; for depth, its depth texture mode.
GLenum texture_base_format(Context& context, unsigned unit, raster::TextureKind kind);

// Programs.

struct ProgramUse {
  GlError error = GlError::kNone;
  bool active = false;  // A program or a pipeline is in use.
  bool has_vertex_stage = false;
  bool skip = false;  // The program cannot be run, and that has been reported as unsupported.
  // Of the last vertex stage. Known even where the device draws nothing.
  bool writes_viewport_index = false;
  // GL_POINTS, GL_LINES, GL_TRIANGLES or their adjacency forms, if there is a geometry shader.
  std::optional<GLenum> geometry_input;
  std::optional<GLenum> geometry_output;  // GL_POINTS, GL_LINES or GL_TRIANGLES.
  std::span<const raster::FeedbackOutput> feedback_outputs;
  std::span<const uint32_t> feedback_strides;  // In bytes, by buffer.
};

// Sets the stages of `draw` from the program in use. A stage that it lacks (all three, when there
// is no program) gets a null `program`, and fixed function then stands in.
ProgramUse bind_program(Context& context, raster::Draw& draw);
// The same answer without the stages; empty if no program is in use.
ProgramUse program_in_use(Context& context);

}  // namespace glreel::software::gl
