#pragma once

#include <array>
#include <cstdint>

#include "replayer/software/gl/compression/block_codec.h"

// What the two formats of ARB_texture_compression_bptc have in common.
namespace glreel::software::gl {

// Reads a 128-bit block from its lowest bit upwards.
class BptcReader {
 public:
  explicit BptcReader(const uint8_t* block);
  int take(int bits);

 private:
  uint64_t low_ = 0;
  uint64_t high_ = 0;
};

// One way to divide a block into one to three subsets, each with its own pair of end points.
struct BptcPartition {
  int subsets;
  int number;  // 0 to 63

  int subset_of(int texel) const;
  // Reads an index of `bits` bits for each texel; returns its weight, 0 to 64, of the second end.
  std::array<int, kBlockTexels> read_weights(BptcReader& reader, int bits) const;
};

inline int bptc_mix(int first, int second, int weight) {
  return (first * (64 - weight) + second * weight + 32) >> 6;
}

}  // namespace glreel::software::gl
