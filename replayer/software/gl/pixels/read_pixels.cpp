// GL 4.6, 18.2.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/images/bands.h"
#include "replayer/software/gl/pixels/framebuffer_pixels.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/pixels/pixel_transfer.h"
#include "replayer/software/gl/state/fragment_operations.h"

namespace glreel::software::gl {
namespace {

// The transfer operations, then the final conversion of 18.2.7 and 18.2.8.
PixelStep read_step(Context& context, const InternalFormat& source, const ClientFormat& client) {
  PixelStep transfer = transfer_step(context, client.kind());
  const raster::NumberKind stored = source.info().kind;
  const GLenum clamp_mode = read_color_clamp(context);
  const bool sums = client.is_luminance() && source.bits(GL_GREEN) > 0;
  const bool in_range = stored == raster::NumberKind::kUnorm && !transfer && !sums;
  const bool clamps = client.kind() == PixelKind::kColor && !in_range &&
                      (clamp_mode == GL_TRUE ||
                       (clamp_mode == GL_FIXED_ONLY && stored != raster::NumberKind::kFloat));
  if (!sums && !clamps) return transfer;
  return [transfer = std::move(transfer), sums, clamps](std::span<Pixel> row) {
    if (transfer) transfer(row);
    for (Pixel& pixel : row) {
      if (sums) pixel[0] += pixel[1] + pixel[2];
      for (double& value : pixel) value = clamps ? std::clamp(value, 0.0, 1.0) : value;
    }
  };
}

GlError read_into(Context& context, GLint x, GLint y, const ClientImage& image) {
  if (image.size.negative()) return GlError::kInvalidValue;
  if (const auto error = GlError{image.format.check()}; failed(error)) return error;
  const PixelKind kind = image.format.kind();
  if (const GlError error = check_readable(context, kind); failed(error)) return error;
  PixelBox out;
  const GlError error = locate_packed_image(context, image, out);
  if (failed(error) || out.data == nullptr) return error;
  if (const auto source =
          read_framebuffer(context, kind, {x, y, out.size.width, out.size.height})) {
    const ConstPixelBox& pixels = source->pixels.box;
    convert_pixels(context.device(), pixels, out.part(source->offset, pixels.size),
                   read_step(context, *source->format, image.format));
  }
  return GlError::kNone;
}

GlError read_pixels(Context& context, GLint x, GLint y, GLsizei width, GLsizei height,
                    GLenum format, GLenum type, void* pixels) {
  return read_into(context, x, y, {{format, type}, 2, {width, height}, pixels});
}

GlError readn_pixels(Context& context, GLint x, GLint y, GLsizei width, GLsizei height,
                     GLenum format, GLenum type, GLsizei size, void* pixels) {
  const size_t capacity = std::max(size, 0);
  return read_into(context, x, y, {{format, type}, 2, {width, height}, pixels, capacity});
}

void install_read_pixels(format::FunctionTable& gl) {
  unlisted<read_pixels>(gl.glReadPixels);
  unlisted<readn_pixels>(gl.glReadnPixels);
}

}  // namespace

extern const Topic kReadPixelsTopic{.install = install_read_pixels};

}  // namespace glreel::software::gl
