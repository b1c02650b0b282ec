#include "replayer/software/gl/images/compressed_blocks.h"

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/images/bands.h"

namespace glreel::software::gl {
namespace {

// One row of blocks as texels, in the codec's own layout.
class BlockStrip {
 public:
  BlockStrip(const BlockCodec& codec, int blocks)
      : codec_(codec),
        blocks_(blocks),
        strip_(ClientFormat{codec.format, codec.type}.layout(), {blocks * kBlockSide, kBlockSide}) {
  }

  const PixelBox& box() const { return strip_.box(); }

  void decode(const std::byte* blocks) {
    const size_t row_bytes = kBlockSide * box().layout.bytes;
    for (int i = 0; i < blocks_; ++i) {
      codec_.decode(reinterpret_cast<const uint8_t*>(blocks) + i * codec_.block_bytes, texels_);
      for (int y = 0; y < kBlockSide; ++y) {
        std::memcpy(box().at(i * kBlockSide, y), texels_ + y * row_bytes, row_bytes);
      }
    }
  }

  // Only the corner of size `used` holds texels. Blocks that reach beyond it repeat them.
  void encode(Extent used, std::byte* blocks) {
    const size_t bytes = box().layout.bytes;
    for (int i = 0; i < blocks_; ++i) {
      const int width = std::min(used.width - i * kBlockSide, kBlockSide);
      for (int t = 0; t < kBlockTexels; ++t) {
        const int x = i * kBlockSide + t % kBlockSide % width;
        std::memcpy(texels_ + t * bytes, box().at(x, t / kBlockSide % used.height), bytes);
      }
      codec_.encode(texels_, reinterpret_cast<uint8_t*>(blocks) + i * codec_.block_bytes);
    }
  }

 private:
  const BlockCodec& codec_;
  int blocks_;
  PixelScratch strip_;
  uint8_t texels_[kBlockTexels * kMaxDecodedTexelBytes] = {};
};

void transcode_blocks(raster::Device& device, const StoredImage& image, Offset offset,
                      Extent extent, bool encode_first) {
  if (extent.empty()) return;
  const PixelBox blocks = blocks_of(image, offset, extent);
  const PixelBox texels = image.write(device).part(offset, extent);
  // A row of blocks counts as one row of all their texels.
  const Extent strips{blocks.size.width * kBlockTexels, blocks.size.height, blocks.size.depth};
  for_each_band(device, strips, [&](Band band) {
    BlockStrip strip(*image.format->codec, blocks.size.width);
    for (int z = 0; z < blocks.size.depth; ++z) {
      for (int y = band.first_row; y < band.first_row + band.rows; ++y) {
        const Extent used{extent.width, std::min(extent.height - y * kBlockSide, kBlockSide)};
        const PixelBox rows = texels.part({0, y * kBlockSide, z}, used);
        if (encode_first) {
          convert_pixels(rows.constant(), strip.box().part({}, used));
          strip.encode(used, blocks.at(0, y, z));
        }
        strip.decode(blocks.at(0, y, z));
        convert_pixels(strip.box().constant(), rows);
      }
    }
  });
}

}  // namespace

Extent block_extent(Extent texels) {
  const auto blocks = [](int size) { return size / kBlockSide + (size % kBlockSide > 0 ? 1 : 0); };
  return {blocks(texels.width), blocks(texels.height), texels.depth};
}

size_t compressed_size(const BlockCodec& codec, Extent texels) {
  const Extent blocks = block_extent(texels);
  return static_cast<size_t>(codec.block_bytes) * blocks.width * blocks.height * blocks.depth;
}

bool is_whole_blocks(const StoredImage& image, Offset offset, Extent extent) {
  const auto fits = [](int first, int count, int limit) {
    return first % kBlockSide == 0 && (count % kBlockSide == 0 || first + count == limit);
  };
  return fits(offset.x, extent.width, image.size.width) &&
         fits(offset.y, extent.height, image.size.height);
}

bool has_blocks(const StoredImage& image) {
  return image.format->codec->encode != nullptr || !image.blocks->empty();
}

PixelBox blocks_of(const StoredImage& image, Offset offset, Extent extent) {
  const BlockCodec& codec = *image.format->codec;
  Extent size = image.size;
  size.depth += image.first_block_layer;
  image.blocks->resize(std::max(image.blocks->size(), compressed_size(codec, size)));
  offset.z += image.first_block_layer;
  const PixelBox all =
      PixelBox::packed(image.blocks->data(), {codec.block_bytes}, block_extent(size));
  return all.part({offset.x / kBlockSide, offset.y / kBlockSide, offset.z}, block_extent(extent));
}

void decode_blocks(raster::Device& device, const StoredImage& image, Offset offset, Extent extent) {
  transcode_blocks(device, image, offset, extent, false);
}

void compress_texels(raster::Device& device, const StoredImage& image, Offset offset,
                     Extent extent) {
  const BlockCodec* codec = image.format->codec;
  if (codec != nullptr && codec->encode != nullptr) {
    transcode_blocks(device, image, offset, extent, true);
  }
}

}  // namespace glreel::software::gl
