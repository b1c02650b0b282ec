#include "replayer/software/gl/framebuffers/draw_target.h"

#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {

DrawTarget describe_draw_target(Context& context) {
  Framebuffer& framebuffer = bound_draw_framebuffer(context);
  const raster::Framebuffer& size = framebuffer.summary().target;
  DrawTarget target{framebuffer.name, size.width, size.height};
  for (const AttachmentPoint& point : framebuffer.attachments) {
    if (point.texture) {
      const raster::Rect largest = ImageLayer{&point.texture->image(0, point.face)}.bounds();
      target.level = point.level;
      target.level_zero_width = largest.width;
      target.level_zero_height = largest.height;
    }
    if (point) break;
  }
  return target;
}

}  // namespace glreel::software::gl
