#pragma once

// What happens to a fragment after it is shaded. GL 4.6 compatibility, 17.3 and 17.4.2.

#include <array>
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// glClampColor: GL_TRUE, GL_FALSE or GL_FIXED_ONLY.
struct ColorClamps {
  GLenum vertex;
  GLenum fragment;
  GLenum read = GL_FIXED_ONLY;

  explicit ColorClamps(Context& context)
      : vertex(context.has_fixed_function() ? GL_TRUE : GL_FALSE),
        fragment(context.has_fixed_function() ? GL_FIXED_ONLY : GL_FALSE) {}
};

// Whether one of those settings clamps when drawing to the framebuffer, which may be null.
bool clamps_colors(GLenum setting, const raster::Framebuffer* framebuffer);

constexpr bool is_comparison(GLenum function) {
  return function >= GL_NEVER && function <= GL_ALWAYS;
}
constexpr raster::Compare to_comparison(GLenum function) {
  return static_cast<raster::Compare>(function - GL_NEVER);
}

// Each sets its own members. The first needs `state.clamp_color`.
void describe_color_operations(Context& context, raster::FragmentState& state);
void describe_depth_and_stencil(Context& context, raster::FragmentState& state);

struct WriteMasks {
  std::array<uint8_t, kMaxDrawBuffers> color{};  // Bit 0 is red.
  bool depth = true;
  uint8_t stencil = 0xff;  // Of front faces.
};
WriteMasks write_masks(Context& context);

// glClampColor: GL_TRUE, GL_FALSE or GL_FIXED_ONLY.
GLenum read_color_clamp(Context& context);

}  // namespace glreel::software::gl
