// GL leaves the compressor open, and two good ones differ by more than a replay may. So this one
// makes the choices that Mesa's makes, also where they are not the best.

#include "replayer/software/gl/compression/s3tc_colors.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace glreel::software::gl {
namespace {

using DxtEnds = std::array<DxtColor, 2>;

uint16_t to_565(const DxtColor& color) {
  return (color[0] >> 3) << 11 | (color[1] >> 2) << 5 | color[2] >> 3;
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

DxtPalette four_color_palette(const DxtEnds& ends) {
  return {ends[0], ends[1], dxt_mix(ends[0], 2, ends[1], 1), dxt_mix(ends[0], 1, ends[1], 2)};
}

// Moves each end by the mean error of the texels that it has a share in.
void refine_dxt_ends(const DxtTexels& texels, DxtEnds& ends) {
  constexpr int kThirds[2][4] = {{3, 0, 2, 1}, {0, 3, 1, 2}};
  const DxtPalette palette = four_color_palette(ends);
  int error[2][3] = {};
  int weight[2] = {};
  for (const DxtColor& texel : texels) {
    const int entry = nearest_dxt_entry(palette, 4, texel);
    for (int end = 0; end < 2; ++end) {
      const int share = kThirds[end][entry];
      weight[end] += share;
      for (int c = 0; c < 3; ++c) error[end][c] += share * (texel[c] - palette[entry][c]);
    }
  }
  for (int end = 0; end < 2; ++end) {
    for (int c = 0; c < 3; ++c) {
      ends[end][c] = std::clamp(ends[end][c] + error[end][c] / std::max(weight[end], 1), 0, 255);
    }
  }
}

// Ends that 5-6-5 bits might not tell apart are pushed further from each other.
void separate_dxt_ends(DxtEnds& ends) {
  std::array<int, 3> gap{};
  for (int c = 0; c < 3; ++c) gap[c] = std::abs(ends[0][c] - ends[1][c]) * (c == 1 ? 2 : 1);
  const int widest = *std::max_element(gap.begin(), gap.end());
  if (widest >= 8) return;
  const int factor = widest > 4 ? 2 : widest > 2 ? 3 : 4;
  const auto raise = [&](DxtColor& end, int c) {
    end[c] = std::min(end[c] + factor * gap[c], 255);
  };
  const int greener = ends[1][1] >= ends[0][1] ? 1 : 0;
  DxtColor& high = ends[greener];
  DxtColor& low = ends[1 - greener];
  raise(high, 1);
  raise(high[0] > low[1] ? high : low, 0);  // red against green, as in Mesa
  raise(high[2] > low[2] ? high : low, 2);
}

struct DxtFit {
  uint32_t indices = 0;
  int error = 0;
};

DxtFit fit_dxt_palette(const DxtTexels& texels, const DxtPalette& palette, int entries,
                       uint32_t holes) {
  DxtFit fit;
  for (int i = 0; i < kBlockTexels; ++i) {
    const bool hole = (holes >> i & 1) != 0;
    const uint32_t entry = hole ? 3 : nearest_dxt_entry(palette, entries, texels[i]);
    fit.indices |= entry << (2 * i);
    fit.error += dxt_distance(palette[entry], texels[i]);
  }
  return fit;
}

}  // namespace

void encode_dxt_colors(const uint8_t* bytes, DxtReversed reversed, uint8_t* out) {
  DxtTexels texels;
  std::memcpy(texels.data(), bytes, sizeof texels);
  uint32_t holes = 0;
  DxtEnds ends{texels[0], texels[0]};  // the darkest and the brightest
  for (int i = 0; i < kBlockTexels; ++i) {
    if (reversed == DxtReversed::kThreeAndHole && texels[i][3] < 128) {
      holes |= 1U << i;
      continue;
    }
    const int brightness = dxt_distance(texels[i], {});
    if (brightness < dxt_distance(ends[0], {})) ends[0] = texels[i];
    if (brightness > dxt_distance(ends[1], {})) ends[1] = texels[i];
  }
  if (to_565(ends[0]) >= to_565(ends[1])) std::swap(ends[0], ends[1]);
  refine_dxt_ends(texels, ends);
  separate_dxt_ends(ends);

  for (DxtColor& end : ends) {
    for (int c = 0; c < 3; ++c) end[c] &= c == 1 ? 0xfc : 0xf8;
  }
  if (to_565(ends[0]) < to_565(ends[1])) std::swap(ends[0], ends[1]);
  const DxtFit four = fit_dxt_palette(texels, four_color_palette(ends), 4, 0);
  DxtColorBlock block{to_565(ends[0]), to_565(ends[1]), four.indices};
  if (reversed != DxtReversed::kFourColors) {
    const DxtPalette palette{ends[1], ends[0], dxt_mix(ends[0], 1, ends[1], 1)};
    const DxtFit three = fit_dxt_palette(texels, palette, 3, holes);
    if (holes != 0 || three.error < four.error) block = {block.second, block.first, three.indices};
  }
  std::memcpy(out, &block, sizeof block);
}

}  // namespace glreel::software::gl
