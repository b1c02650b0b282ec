#include "replayer/software/gl/formats/buffer_format.h"

namespace glreel::software::gl {

raster::Format packed_storage(const InternalFormat& format) {
  if (!format.is_legacy()) return format.storage;
  const GLenum base = format.base == GL_LUMINANCE_ALPHA ? GL_RG : GL_RED;
  const raster::FormatInfo& info = format.info();
  return find_sized_format(base, info.kind, info.color[0].bits)->storage;
}

size_t packed_bytes(const InternalFormat& format) {
  return format.base == GL_RGB ? 3 * sizeof(float)
                               : raster::format_info(packed_storage(format)).bytes;
}

bool is_buffer_format(const InternalFormat& format) {
  const raster::FormatInfo& info = format.info();
  return format.is_color() && format.traits == 0 && !info.srgb && info.color[0].bits % 8 == 0 &&
         info.kind != raster::NumberKind::kSnorm &&
         (format.base != GL_RGB || info.color[0].bits == 32);
}

}  // namespace glreel::software::gl
