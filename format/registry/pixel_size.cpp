#include "format/registry/pixel_size.h"

#include "format/gl_api.h"
#include "format/registry/packed_types.h"
#include "format/registry/size_rules.h"

namespace glreel::format {
namespace {

int packed_size(GLenum type) {
  if (const PackedType* packed = find_packed_type(type)) return packed->bytes;
  // YCbCr pixels, and vertices.
  if (type == GL_UNSIGNED_SHORT_8_8_MESA || type == GL_UNSIGNED_SHORT_8_8_REV_MESA) return 2;
  return type == GL_INT_2_10_10_10_REV ? 4 : 0;
}

Number ceil_div(Number value, Number divisor) { return (value + divisor - 1) / divisor; }

}  // namespace

int type_size(std::uint32_t type) {
  switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE: return 1;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES:
    case GL_2_BYTES: return 2;
    case GL_3_BYTES: return 3;
    case GL_INT:
    case GL_UNSIGNED_INT:
    case GL_FLOAT:
    case GL_FIXED:
    case GL_4_BYTES: return 4;
    case GL_DOUBLE:
    case GL_INT64_ARB:
    case GL_UNSIGNED_INT64_ARB: return 8;
    default: return packed_size(type);
  }
}

int format_components(std::uint32_t format) {
  switch (format) {
    case GL_COLOR_INDEX:
    case GL_STENCIL_INDEX:
    case GL_DEPTH_COMPONENT:
    case GL_RED:
    case GL_GREEN:
    case GL_BLUE:
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_INTENSITY:
    case GL_RED_INTEGER:
    case GL_GREEN_INTEGER:
    case GL_BLUE_INTEGER:
    case GL_ALPHA_INTEGER:
    case GL_LUMINANCE_INTEGER_EXT: return 1;
    case GL_RG:
    case GL_RG_INTEGER:
    case GL_LUMINANCE_ALPHA:
    case GL_LUMINANCE_ALPHA_INTEGER_EXT:
    case GL_DEPTH_STENCIL:
    case GL_YCBCR_MESA: return 2;
    case GL_RGB:
    case GL_BGR:
    case GL_SRGB:
    case GL_RGB_INTEGER:
    case GL_BGR_INTEGER: return 3;
    case GL_RGBA:
    case GL_BGRA:
    case GL_ABGR_EXT:
    case GL_SRGB_ALPHA:
    case GL_RGBA_INTEGER:
    case GL_BGRA_INTEGER: return 4;
    default: return 0;
  }
}

int bits_per_pixel(std::uint32_t format, std::uint32_t type) {
  const int components = format_components(format);
  if (components == 0) return 0;
  if (type == GL_BITMAP) return format == GL_COLOR_INDEX || format == GL_STENCIL_INDEX ? 1 : 0;
  if (const int packed = packed_size(type)) return 8 * packed;
  return 8 * components * type_size(type);
}

ImageLayout image_layout(std::uint32_t format, std::uint32_t type, const ImageShape& shape,
                         const PixelStore& store) {
  const Number bits = bits_per_pixel(format, type);
  if (bits == 0 || shape.width <= 0 || shape.height <= 0 || shape.depth <= 0) return {};
  const bool layered = shape.dimensions == 3;
  const Number alignment = store.alignment > 0 ? store.alignment : 1;
  const Number row_pixels = store.row_length > 0 ? store.row_length : shape.width;
  const Number row_stride = ceil_div(ceil_div(row_pixels * bits, 8), alignment) * alignment;
  const Number rows = layered && store.image_height > 0 ? store.image_height : shape.height;
  const Number image_stride = times(rows, row_stride);

  const Number skipped_bits = times(store.skip_pixels, bits);
  const Number first = skipped_bits / 8 + times(store.skip_rows, row_stride) +
                       (layered ? times(store.skip_images, image_stride) : 0);
  const Number row_bytes = ceil_div(skipped_bits % 8 + shape.width * bits, 8);
  const Number size = first + times(shape.depth - 1, image_stride) +
                      times(shape.height - 1, row_stride) + row_bytes;
  using Size = std::uint64_t;
  return {Size(first), Size(row_bytes), Size(row_stride), Size(image_stride), Size(size)};
}

// GL 4.6, 8.7: each axis of the pixel store applies only if its block extent and the block size are
// set.
std::uint64_t compressed_image_size(int packed_size, const ImageShape& shape,
                                    const PixelStore& store) {
  if (packed_size <= 0) return 0;
  if (store.block_size <= 0 || store.block_width <= 0) return packed_size;
  const bool by_rows = shape.dimensions >= 2 && store.block_height > 0;
  const bool by_images = shape.dimensions == 3 && store.block_depth > 0;
  // Without a stated height, assume the 4 of nearly all formats.
  const Number block_height = store.block_height > 0 ? store.block_height : 4;

  const auto bytes_of = [&](Number pixels) {
    return times(ceil_div(pixels, store.block_width), store.block_size);
  };
  const Number row_stride = bytes_of(store.row_length > 0 ? store.row_length : shape.width);
  const Number rows = ceil_div(shape.height, block_height);
  const Number image_rows =
      by_rows && store.image_height > 0 ? ceil_div(store.image_height, block_height) : rows;
  const Number image_stride = times(image_rows, row_stride);

  Number size = bytes_of(store.skip_pixels) + bytes_of(shape.width) + times(rows - 1, row_stride) +
                times(shape.depth - 1, image_stride);
  if (by_rows) size += times(store.skip_rows / block_height, row_stride);
  if (by_images) size += times(store.skip_images / store.block_depth, image_stride);
  return size > packed_size ? size : packed_size;
}

}  // namespace glreel::format
