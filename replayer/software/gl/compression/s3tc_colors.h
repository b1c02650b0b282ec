#pragma once

// The colour block that all S3TC formats have.

#include <array>
#include <cstdint>

#include "replayer/software/gl/compression/block_codec.h"

namespace glreel::software::gl {

using DxtColor = std::array<uint8_t, 4>;
using DxtPalette = std::array<DxtColor, 4>;
using DxtTexels = std::array<DxtColor, kBlockTexels>;

struct DxtColorBlock {
  uint16_t first;
  uint16_t second;
  uint32_t indices;
};

// What a block means when its first end point is not the greater one.
enum class DxtReversed { kFourColors, kThreeAndBlack, kThreeAndHole };

inline DxtColor dxt_mix(const DxtColor& a, int a_parts, const DxtColor& b, int b_parts) {
  DxtColor mix{0, 0, 0, 255};
  for (int c = 0; c < 3; ++c) mix[c] = (a[c] * a_parts + b[c] * b_parts) / (a_parts + b_parts);
  return mix;
}

// From 16 RGBA texels to the 8 bytes of a colour block.
void encode_dxt_colors(const uint8_t* texels, DxtReversed reversed, uint8_t* block);

}  // namespace glreel::software::gl
