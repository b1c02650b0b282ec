// EXT_texture_compression_s3tc. A colour block is two 5-6-5 end points and a 2-bit palette index
// for each texel. DXT3 and DXT5 put 8 bytes of alpha before it.

#include <algorithm>
#include <array>
#include <cstring>

#include "replayer/software/gl/compression/block_codec.h"
#include "replayer/software/gl/compression/channel_block.h"

namespace glreel::software::gl {
namespace {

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

DxtColor from_565(unsigned bits) {
  const unsigned r = bits >> 11;
  const unsigned g = bits >> 5 & 63;
  const unsigned b = bits & 31;
  return {static_cast<uint8_t>(r << 3 | r >> 2), static_cast<uint8_t>(g << 2 | g >> 4),
          static_cast<uint8_t>(b << 3 | b >> 2), 255};
}

// Truncates, as Mesa's compressor does, so that flat colours come out as they do there.
uint16_t to_565(const DxtColor& color) {
  return (color[0] >> 3) << 11 | (color[1] >> 2) << 5 | color[2] >> 3;
}

DxtColor dxt_mix(const DxtColor& a, int a_parts, const DxtColor& b, int b_parts) {
  DxtColor mix{0, 0, 0, 255};
  for (int c = 0; c < 3; ++c) mix[c] = (a[c] * a_parts + b[c] * b_parts) / (a_parts + b_parts);
  return mix;
}

DxtPalette dxt_palette(const DxtColorBlock& block, DxtReversed reversed) {
  const DxtColor a = from_565(block.first);
  const DxtColor b = from_565(block.second);
  if (block.first > block.second || reversed == DxtReversed::kFourColors) {
    return {a, b, dxt_mix(a, 2, b, 1), dxt_mix(a, 1, b, 2)};
  }
  const uint8_t alpha = reversed == DxtReversed::kThreeAndHole ? 0 : 255;
  return {a, b, dxt_mix(a, 1, b, 1), DxtColor{0, 0, 0, alpha}};
}

template <DxtReversed kReversed>
void decode_dxt_colors(const uint8_t* bytes, uint8_t* texels) {
  DxtColorBlock block;
  std::memcpy(&block, bytes, sizeof block);
  const DxtPalette palette = dxt_palette(block, kReversed);
  for (int i = 0; i < kBlockTexels; ++i) {
    std::memcpy(texels + 4 * i, &palette[block.indices >> (2 * i) & 3], 4);
  }
}

// Squared, and weighted by how much each channel adds to brightness.
int dxt_distance(const DxtColor& a, const DxtColor& b) {
  const auto square = [&](int c) { return (a[c] - b[c]) * (a[c] - b[c]); };
  return 4 * square(0) + 16 * square(1) + square(2);
}

int nearest_dxt_entry(const DxtPalette& palette, int entries, const DxtColor& color) {
  const auto closer = [&](const DxtColor& a, const DxtColor& b) {
    return dxt_distance(a, color) < dxt_distance(b, color);
  };
  return std::min_element(palette.begin(), palette.begin() + entries, closer) - palette.begin();
}

// Starts from the darkest and the brightest texel, then moves each by the mean error of the texels
// that it has a share in.
std::array<DxtColor, 2> choose_dxt_ends(const DxtTexels& texels) {
  const auto [dark, bright] =
      std::minmax_element(texels.begin(), texels.end(), [](const DxtColor& a, const DxtColor& b) {
        return dxt_distance(a, {}) < dxt_distance(b, {});
      });
  const DxtPalette palette{*dark, *bright, dxt_mix(*dark, 2, *bright, 1),
                           dxt_mix(*dark, 1, *bright, 2)};
  constexpr int kThirds[2][4] = {{3, 0, 2, 1}, {0, 3, 1, 2}};
  int error[2][3] = {};
  int weight[2] = {};
  for (const DxtColor& texel : texels) {
    const int entry = nearest_dxt_entry(palette, 4, texel);
    for (int end = 0; end < 2; ++end) {
      weight[end] += kThirds[end][entry];
      for (int c = 0; c < 3; ++c)
        error[end][c] += kThirds[end][entry] * (texel[c] - palette[entry][c]);
    }
  }
  std::array<DxtColor, 2> ends{*dark, *bright};
  for (int end = 0; end < 2; ++end) {
    for (int c = 0; c < 3; ++c) {
      ends[end][c] = std::clamp(ends[end][c] + error[end][c] / std::max(weight[end], 1), 0, 255);
    }
  }
  return ends;
}

template <DxtReversed kReversed>
void encode_dxt_colors(const uint8_t* bytes, uint8_t* out) {
  DxtTexels texels;
  std::memcpy(texels.data(), bytes, sizeof texels);
  const auto is_hole = [](const DxtColor& texel) {
    return kReversed == DxtReversed::kThreeAndHole && texel[3] < 128;
  };
  // The colour of a hole must not pull the end points.
  DxtTexels visible = texels;
  const auto solid = std::find_if_not(texels.begin(), texels.end(), is_hole);
  if (solid != texels.end()) std::replace_if(visible.begin(), visible.end(), is_hole, *solid);
  const auto ends = choose_dxt_ends(visible);

  DxtColorBlock block{to_565(ends[0]), to_565(ends[1]), 0};
  const bool has_holes = std::any_of(texels.begin(), texels.end(), is_hole);
  if (has_holes == (block.first > block.second)) std::swap(block.first, block.second);
  const DxtPalette palette = dxt_palette(block, kReversed);
  const int entries = block.first > block.second ? 4 : 3;
  for (int i = 0; i < kBlockTexels; ++i) {
    const uint32_t entry = is_hole(texels[i]) ? 3 : nearest_dxt_entry(palette, entries, texels[i]);
    block.indices |= entry << (2 * i);
  }
  std::memcpy(out, &block, sizeof block);
}

void decode_dxt3(const uint8_t* block, uint8_t* texels) {
  decode_dxt_colors<DxtReversed::kFourColors>(block + 8, texels);
  for (int i = 0; i < kBlockTexels; ++i)
    texels[4 * i + 3] = (block[i / 2] >> (i % 2 * 4) & 15) * 17;
}

void encode_dxt3(const uint8_t* texels, uint8_t* block) {
  encode_dxt_colors<DxtReversed::kFourColors>(texels, block + 8);
  for (int i = 0; i < 8; ++i) block[i] = texels[8 * i + 3] >> 4 | (texels[8 * i + 7] & 0xf0);
}

void decode_dxt5(const uint8_t* block, uint8_t* texels) {
  decode_dxt_colors<DxtReversed::kFourColors>(block + 8, texels);
  ChannelBlock<uint8_t>::decode(block, texels + 3, 4);
}

void encode_dxt5(const uint8_t* texels, uint8_t* block) {
  encode_dxt_colors<DxtReversed::kFourColors>(texels, block + 8);
  ChannelBlock<uint8_t>::encode(texels + 3, 4, block);
}

}  // namespace

const BlockCodec kDxt1{8, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt_colors<DxtReversed::kThreeAndBlack>,
                       encode_dxt_colors<DxtReversed::kThreeAndBlack>};
const BlockCodec kDxt1Alpha{8, GL_RGBA, GL_UNSIGNED_BYTE,
                            decode_dxt_colors<DxtReversed::kThreeAndHole>,
                            encode_dxt_colors<DxtReversed::kThreeAndHole>};
const BlockCodec kDxt3{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt3, encode_dxt3};
const BlockCodec kDxt5{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt5, encode_dxt5};

}  // namespace glreel::software::gl
