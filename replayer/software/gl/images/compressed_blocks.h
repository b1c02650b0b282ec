#pragma once

// A compressed image is kept twice: as blocks, and decoded for sampling. These keep the two in
// step.

#include "replayer/software/gl/images/stored_image.h"

namespace glreel::software::gl {

// The size in blocks of a region of that size in texels.
Extent block_extent(Extent texels);
size_t compressed_size(const BlockCodec& codec, Extent texels);

// Whether a region starts on a block, and ends on one or at the image's edge.
bool is_whole_blocks(const StoredImage& image, Offset offset, Extent extent);

// False if the image was only ever given texels, and its codec cannot encode them.
bool has_blocks(const StoredImage& image);

// The blocks of such a region, each as one opaque "pixel". Call decode_blocks after changing them.
PixelBox blocks_of(const StoredImage& image, Offset offset, Extent extent);

// Makes the texels of such a region from its blocks.
void decode_blocks(raster::Device& device, const StoredImage& image, Offset offset, Extent extent);

// Call after writing texels to any image: a compressed one loses what its blocks cannot hold. If
// its codec cannot encode, the texels stay as they are.
void compress_texels(raster::Device& device, const StoredImage& image, Offset offset,
                     Extent extent);

}  // namespace glreel::software::gl
