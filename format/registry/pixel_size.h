#pragma once

// The layout of images in client memory. GL 4.6, 8.4.4.

#include <cstdint>

namespace glreel::format {

// One direction of glPixelStore.
struct PixelStore {
  int alignment = 4;
  int row_length = 0;
  int image_height = 0;
  int skip_pixels = 0;
  int skip_rows = 0;
  int skip_images = 0;
  int block_width = 0;  // The four of ARB_compressed_texture_pixel_storage.
  int block_height = 0;
  int block_depth = 0;
  int block_size = 0;
  // These three change no size.
  int swap_bytes = 0;
  int lsb_first = 0;
  int invert = 0;  // MESA_pack_invert.
};

struct ImageShape {
  int dimensions = 2;  // 3 brings in image_height and skip_images.
  int width = 0;
  int height = 1;
  int depth = 1;
};

// Sizes saturate at a value that no allocation reaches, so they never wrap.
struct ImageLayout {
  std::uint64_t first_byte = 0;
  std::uint64_t row_bytes = 0;  // Those that hold pixels.
  std::uint64_t row_stride = 0;
  std::uint64_t image_stride = 0;
  // Up to the last byte of the last pixel: the last row has no padding.
  std::uint64_t size = 0;
};

// Of one value of a GL data type, or of one whole pixel or vertex of a packed type. 0 if unknown.
int type_size(std::uint32_t type);
// 0 if the format is unknown.
int format_components(std::uint32_t format);
// 1 for GL_BITMAP; 0 if the format or type is unknown.
int bits_per_pixel(std::uint32_t format, std::uint32_t type);

// All zero for an empty image, or an unknown format or type.
ImageLayout image_layout(std::uint32_t format, std::uint32_t type, const ImageShape& shape,
                         const PixelStore& store);
// The bytes that a compressed image of `packed_size` bytes spans under the block settings.
std::uint64_t compressed_image_size(int packed_size, const ImageShape& shape,
                                    const PixelStore& store);

}  // namespace glreel::format
