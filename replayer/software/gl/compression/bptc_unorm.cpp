// ARB_texture_compression_bptc, the 8-bit format (BC7).

#include <bit>
#include <cstring>
#include <utility>

#include "replayer/software/gl/compression/bptc_block.h"

namespace glreel::software::gl {
namespace {

// A row of the extension's table M. All but `subsets` are widths of fields.
struct BptcUnormMode {
  int subsets, partition, rotation, selection, color, alpha, own_low_bit, shared_low_bit;
  int index, second_index;
};

constexpr BptcUnormMode kBptcUnormModes[8] = {
    {3, 4, 0, 0, 4, 0, 1, 0, 3, 0}, {2, 6, 0, 0, 6, 0, 0, 1, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
    {2, 6, 0, 0, 7, 0, 1, 0, 2, 0}, {1, 0, 2, 1, 5, 6, 0, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
    {1, 0, 0, 0, 7, 7, 1, 0, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 0, 2, 0}};

using BptcEnds = std::array<std::array<int, 4>, 6>;

BptcEnds read_bptc_ends(BptcReader& reader, const BptcUnormMode& mode) {
  const int count = 2 * mode.subsets;
  BptcEnds ends{};
  for (int c = 0; c < 4; ++c) {
    for (int e = 0; e < count; ++e) ends[e][c] = reader.take(c < 3 ? mode.color : mode.alpha);
  }
  const int extra = mode.own_low_bit + mode.shared_low_bit;
  int low_bit = 0;
  for (int e = 0; e < count; ++e) {
    if (mode.own_low_bit != 0 || e % 2 == 0) low_bit = reader.take(extra);
    for (int c = 0; c < 4; ++c) {
      const int bits = (c < 3 ? mode.color : mode.alpha) + extra;
      const int value = (ends[e][c] << extra | low_bit) << (8 - bits);
      ends[e][c] = value | value >> bits;
    }
    if (mode.alpha == 0) ends[e][3] = 255;
  }
  return ends;
}

void decode_bptc_unorm(const uint8_t* block, uint8_t* texels) {
  if (block[0] == 0) {  // a reserved mode
    std::memset(texels, 0, 4 * kBlockTexels);
    return;
  }
  const int mode_number = std::countr_zero(block[0]);
  const BptcUnormMode& mode = kBptcUnormModes[mode_number];
  BptcReader reader(block);
  reader.take(mode_number + 1);
  const BptcPartition partition{mode.subsets, reader.take(mode.partition)};
  const int rotation = reader.take(mode.rotation);
  const bool swap_indices = reader.take(mode.selection) != 0;
  const BptcEnds ends = read_bptc_ends(reader, mode);
  auto color = partition.read_weights(reader, mode.index);
  auto alpha = mode.second_index != 0 ? partition.read_weights(reader, mode.second_index) : color;
  if (swap_indices) std::swap(color, alpha);
  for (int i = 0; i < kBlockTexels; ++i) {
    const int e = 2 * partition.subset_of(i);
    uint8_t* texel = texels + 4 * i;
    for (int c = 0; c < 4; ++c) {
      texel[c] = bptc_mix(ends[e][c], ends[e + 1][c], c < 3 ? color[i] : alpha[i]);
    }
    if (rotation != 0) std::swap(texel[3], texel[rotation - 1]);
  }
}

}  // namespace

const BlockCodec kBptcUnorm{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_bptc_unorm, nullptr};

}  // namespace glreel::software::gl
