#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "replayer/software/gl/compression/block_codec.h"

namespace glreel::software::gl {

// The 8-byte block that holds one channel, shared by RGTC and the alpha of DXT5: two end points,
// then a 3-bit palette index for each texel. T is uint8_t or int8_t.
template <typename T>
class ChannelBlock {
 public:
  // `stride` is the distance in bytes from one texel's channel to the next one's.
  static void decode(const uint8_t* block, uint8_t* channel, int stride) {
    const Palette values = palette(static_cast<T>(block[0]), static_cast<T>(block[1]));
    uint64_t indices = 0;
    std::memcpy(&indices, block + 2, 6);
    for (int i = 0; i < kBlockTexels; ++i, indices >>= 3) {
      channel[i * stride] = static_cast<uint8_t>(values[indices & 7]);
    }
  }

  // Like Mesa, it turns to the palette of six only where that of eight is clearly off.
  static void encode(const uint8_t* channel, int stride, uint8_t* block) {
    Values values;
    for (int i = 0; i < kBlockTexels; ++i) values[i] = widen(channel[i * stride]);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    int inner_low = *high;
    int inner_high = *low;
    for (const int value : values) {
      if (value <= kLowest || value == kHighest) continue;
      inner_low = std::min(inner_low, value);
      inner_high = std::max(inner_high, value);
    }
    const Fit eight = fit(values, *high, *low);
    const Fit six = fit(values, inner_low, inner_high);
    std::memcpy(block, eight.error <= std::max(six.error, 31) ? &eight.bits : &six.bits, 8);
  }

 private:
  using Palette = std::array<int, 8>;
  using Values = std::array<int, kBlockTexels>;
  struct Fit {
    uint64_t bits;
    int error;
  };
  static constexpr int kHighest = std::numeric_limits<T>::max();
  static constexpr int kLowest = std::numeric_limits<T>::is_signed ? -kHighest : 0;

  static int widen(uint8_t byte) { return byte > kHighest ? byte - 256 : byte; }

  static Palette palette(int first, int second) {
    Palette values{first, second, 0, 0, 0, 0, kLowest, kHighest};
    const int steps = first > second ? 7 : 5;
    for (int i = 1; i < steps; ++i) values[i + 1] = (first * (steps - i) + second * i) / steps;
    return values;
  }

  static Fit fit(const Values& values, int first, int second) {
    const Palette choices = palette(first, second);
    Fit result{static_cast<uint64_t>((first & 0xff) | (second & 0xff) << 8), 0};
    for (int i = 0; i < kBlockTexels; ++i) {
      const auto distance = [&](int choice) { return std::abs(choice - values[i]); };
      const auto best = std::min_element(choices.begin(), choices.end(),
                                         [&](int a, int b) { return distance(a) < distance(b); });
      result.bits |= static_cast<uint64_t>(best - choices.begin()) << (16 + 3 * i);
      result.error += distance(*best) * distance(*best);
    }
    return result;
  }
};

}  // namespace glreel::software::gl
