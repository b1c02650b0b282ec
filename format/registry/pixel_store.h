#pragma once

// The names of glPixelStore. GL 4.6, 8.4.1 and 18.2.2.

#include "format/gl_api.h"
#include "format/registry/pixel_size.h"

namespace glreel::format {

struct StoreSetting {
  GLenum pack;
  GLenum unpack;  // 0 if there is none.
  int PixelStore::*member;
};

// Those that say where the pixels lie.
inline constexpr StoreSetting kStoreSettings[] = {
    {GL_PACK_ALIGNMENT, GL_UNPACK_ALIGNMENT, &PixelStore::alignment},
    {GL_PACK_ROW_LENGTH, GL_UNPACK_ROW_LENGTH, &PixelStore::row_length},
    {GL_PACK_IMAGE_HEIGHT, GL_UNPACK_IMAGE_HEIGHT, &PixelStore::image_height},
    {GL_PACK_SKIP_PIXELS, GL_UNPACK_SKIP_PIXELS, &PixelStore::skip_pixels},
    {GL_PACK_SKIP_ROWS, GL_UNPACK_SKIP_ROWS, &PixelStore::skip_rows},
    {GL_PACK_SKIP_IMAGES, GL_UNPACK_SKIP_IMAGES, &PixelStore::skip_images},
    {GL_PACK_COMPRESSED_BLOCK_WIDTH, GL_UNPACK_COMPRESSED_BLOCK_WIDTH, &PixelStore::block_width},
    {GL_PACK_COMPRESSED_BLOCK_HEIGHT, GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, &PixelStore::block_height},
    {GL_PACK_COMPRESSED_BLOCK_DEPTH, GL_UNPACK_COMPRESSED_BLOCK_DEPTH, &PixelStore::block_depth},
    {GL_PACK_COMPRESSED_BLOCK_SIZE, GL_UNPACK_COMPRESSED_BLOCK_SIZE, &PixelStore::block_size},
};

inline constexpr StoreSetting kStoreFlags[] = {
    {GL_PACK_SWAP_BYTES, GL_UNPACK_SWAP_BYTES, &PixelStore::swap_bytes},
    {GL_PACK_LSB_FIRST, GL_UNPACK_LSB_FIRST, &PixelStore::lsb_first},
    {GL_PACK_INVERT_MESA, 0, &PixelStore::invert},
};

template <typename Visit>
void for_each_store_setting(Visit visit) {
  for (const StoreSetting& setting : kStoreSettings) visit(setting);
  for (const StoreSetting& setting : kStoreFlags) visit(setting);
}

}  // namespace glreel::format
