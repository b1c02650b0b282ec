#pragma once

#include <optional>

#include "replayer/software/gl/formats/pixel_layout.h"

namespace glreel::software::gl {

// What kind of values pixels are. Only colours and colour indices convert into one another.
enum class PixelKind : uint8_t { kColor, kInteger, kColorIndex, kDepth, kStencil, kDepthStencil };

// A `format` and a `type` argument. GL 4.6 compatibility, 8.4.4.
struct ClientFormat {
  GLenum format = 0;
  GLenum type = 0;

  // GL_NO_ERROR if the two go together. The other methods need that.
  GLenum check() const;
  PixelKind kind() const;
  // Indices are in the stencil component. GL_BITMAP is taken as a byte for each bit. Luminance
  // reads as red, green and blue, and is written from red.
  PixelLayout layout() const;
  bool is_luminance() const;
  bool is_float() const;
};

}  // namespace glreel::software::gl
