#pragma once

// The read framebuffer as the source of glReadPixels, glCopyPixels and glCopyTex*. GL 4.6, 18.2.2.

#include <optional>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/images/stored_image.h"

namespace glreel::software::gl {

// Whether the read framebuffer can give pixels of that kind.
GlError check_readable(Context& context, PixelKind kind);

struct FramebufferPixels {
  Offset offset;  // Of the part that exists, within the rectangle asked for.
  const InternalFormat* format;
  ResolvedPixels pixels;
};

// Needs check_readable. Empty if none of `rect` is in the framebuffer, or the device draws nothing.
std::optional<FramebufferPixels> read_framebuffer(Context& context, PixelKind kind,
                                                  const raster::Rect& rect);

}  // namespace glreel::software::gl
