// ETC2 and EAC, OpenGL ES 3.0, appendix C.1. Blocks are big-endian and number their texels down
// the columns.

#include <algorithm>
#include <array>
#include <cstring>

#include "replayer/software/gl/compression/block_codec.h"

namespace glreel::software::gl {
namespace {

using EtcColor = std::array<int, 3>;

constexpr int kEtcModifiers[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                     {18, 60}, {24, 80}, {33, 106}, {47, 183}};
constexpr int kEtcDistances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
// The first half of each row. Entry i + 4 is -1 - entry i.
constexpr int kEacModifiers[16][4] = {
    {-3, -6, -9, -15}, {-3, -7, -10, -13}, {-2, -5, -8, -13}, {-2, -4, -6, -13},
    {-3, -6, -8, -12}, {-3, -7, -9, -11},  {-4, -7, -8, -11}, {-3, -5, -8, -11},
    {-2, -6, -8, -10}, {-2, -5, -8, -10},  {-2, -4, -8, -10}, {-2, -5, -7, -10},
    {-3, -4, -7, -10}, {-1, -2, -3, -10},  {-4, -6, -8, -9},  {-3, -5, -7, -9}};

class EtcBits {
 public:
  explicit EtcBits(const uint8_t* block) {
    for (int i = 0; i < 8; ++i) bits_ = bits_ << 8 | block[i];
  }
  // Bits `high` down to `low`, numbered as in the specification's figures.
  int operator()(int high, int low) const {
    return static_cast<int>(bits_ >> low & ((uint64_t{1} << (high - low + 1)) - 1));
  }
  int operator()(int bit) const { return (*this)(bit, bit); }

 private:
  uint64_t bits_ = 0;
};

int etc_column_order(int texel) { return texel % 4 * 4 + texel / 4; }

int etc_expand(int value, int bits) { return value << (8 - bits) | value >> (2 * bits - 8); }

EtcColor etc_expand(const EtcColor& color, int bits) {
  return {etc_expand(color[0], bits), etc_expand(color[1], bits), etc_expand(color[2], bits)};
}

EtcColor etc_shift(const EtcColor& color, int by) {
  return {color[0] + by, color[1] + by, color[2] + by};
}

void etc_put(const EtcColor& color, uint8_t* texel) {
  for (int c = 0; c < 3; ++c) texel[c] = std::clamp(color[c], 0, 255);
  texel[3] = 255;
}

// Writes colour_of(texel, its 2-bit index). In a block that is not opaque, index 2 is a hole.
template <typename ColorOf>
void etc_paint(const EtcBits& bits, bool opaque, uint8_t* texels, ColorOf color_of) {
  for (int i = 0; i < kBlockTexels; ++i) {
    const int position = etc_column_order(i);
    const int index = bits(16 + position) << 1 | bits(position);
    etc_put(color_of(i, index), texels + 4 * i);
    if (!opaque && index == 2) std::memset(texels + 4 * i, 0, 4);
  }
}

// The individual and differential modes: each half of the block has a colour and a modifier table.
void decode_etc_halves(const EtcBits& bits, const std::array<EtcColor, 2>& colors, bool opaque,
                       uint8_t* texels) {
  etc_paint(bits, opaque, texels, [&](int texel, int index) {
    const int half = (bits(32) ? texel / 4 : texel % 4) / 2;
    const int table = half == 0 ? bits(39, 37) : bits(36, 34);
    const int size = !opaque && index % 2 == 0 ? 0 : kEtcModifiers[table][index % 2];
    return etc_shift(colors[half], index < 2 ? size : -size);
  });
}

void decode_etc_t(const EtcBits& bits, bool opaque, uint8_t* texels) {
  const EtcColor a = etc_expand({bits(60, 59) << 2 | bits(57, 56), bits(55, 52), bits(51, 48)}, 4);
  const EtcColor b = etc_expand({bits(47, 44), bits(43, 40), bits(39, 36)}, 4);
  const int distance = kEtcDistances[bits(35, 34) << 1 | bits(32)];
  const EtcColor paint[4] = {a, etc_shift(b, distance), b, etc_shift(b, -distance)};
  etc_paint(bits, opaque, texels, [&](int, int index) { return paint[index]; });
}

void decode_etc_h(const EtcBits& bits, bool opaque, uint8_t* texels) {
  const EtcColor a =
      etc_expand({bits(62, 59), bits(58, 56) << 1 | bits(52), bits(51) << 3 | bits(49, 47)}, 4);
  const EtcColor b = etc_expand({bits(46, 43), bits(42, 39), bits(38, 35)}, 4);
  const int distance = kEtcDistances[bits(34) << 2 | bits(32) << 1 | (a >= b ? 1 : 0)];
  const EtcColor paint[4] = {etc_shift(a, distance), etc_shift(a, -distance),
                             etc_shift(b, distance), etc_shift(b, -distance)};
  etc_paint(bits, opaque, texels, [&](int, int index) { return paint[index]; });
}

void decode_etc_planar(const EtcBits& bits, uint8_t* texels) {
  const auto expand = [](int r, int g, int b) {
    return EtcColor{etc_expand(r, 6), etc_expand(g, 7), etc_expand(b, 6)};
  };
  const EtcColor origin = expand(bits(62, 57), bits(56) << 6 | bits(54, 49),
                                 bits(48) << 5 | bits(44, 43) << 3 | bits(41, 39));
  const EtcColor right = expand(bits(38, 34) << 1 | bits(32), bits(31, 25), bits(24, 19));
  const EtcColor below = expand(bits(18, 13), bits(12, 6), bits(5, 0));
  for (int i = 0; i < kBlockTexels; ++i) {
    EtcColor color;
    for (int c = 0; c < 3; ++c) {
      const int slope = i % 4 * (right[c] - origin[c]) + i / 4 * (below[c] - origin[c]);
      color[c] = (slope + 4 * origin[c] + 2) >> 2;
    }
    etc_put(color, texels + 4 * i);
  }
}

// Bit 33 chooses the differential mode; with punch-through alpha that mode is implied and the bit
// says "opaque". A differential colour that overflows in red, green or blue selects a further mode.
template <bool kPunchthrough>
void decode_etc2(const uint8_t* block, uint8_t* texels) {
  const EtcBits bits(block);
  if (!kPunchthrough && !bits(33)) {
    const EtcColor a = etc_expand({bits(63, 60), bits(55, 52), bits(47, 44)}, 4);
    const EtcColor b = etc_expand({bits(59, 56), bits(51, 48), bits(43, 40)}, 4);
    return decode_etc_halves(bits, {a, b}, true, texels);
  }
  const bool opaque = bits(33) != 0;
  const EtcColor a = {bits(63, 59), bits(55, 51), bits(47, 43)};
  EtcColor b;
  for (int c = 0; c < 3; ++c) b[c] = a[c] + (bits(58 - 8 * c, 56 - 8 * c) ^ 4) - 4;
  if (b[0] < 0 || b[0] > 31) return decode_etc_t(bits, opaque, texels);
  if (b[1] < 0 || b[1] > 31) return decode_etc_h(bits, opaque, texels);
  if (b[2] < 0 || b[2] > 31) return decode_etc_planar(bits, texels);
  decode_etc_halves(bits, {etc_expand(a, 5), etc_expand(b, 5)}, opaque, texels);
}

int eac_modifier(const EtcBits& bits, int texel) {
  const int low = 45 - 3 * etc_column_order(texel);
  const int index = bits(low + 2, low);
  const int modifier = kEacModifiers[bits(51, 48)][index % 4];
  return index < 4 ? modifier : -1 - modifier;
}

void decode_etc2_alpha(const uint8_t* block, uint8_t* texels) {
  decode_etc2<false>(block + 8, texels);
  const EtcBits bits(block);
  for (int i = 0; i < kBlockTexels; ++i) {
    texels[4 * i + 3] = std::clamp(bits(63, 56) + eac_modifier(bits, i) * bits(55, 52), 0, 255);
  }
}

// An 11-bit value, widened to 16 bits by repeating its top bits.
int eac_value(const EtcBits& bits, int texel, bool is_signed) {
  const int step = eac_modifier(bits, texel) * std::max(bits(55, 52) * 8, 1);
  if (!is_signed) {
    const int value = std::clamp(bits(63, 56) * 8 + 4 + step, 0, 2047);
    return value << 5 | value >> 6;
  }
  const int base = std::max((bits(63, 56) ^ 128) - 128, -127);
  const int value = std::clamp(base * 8 + step, -1023, 1023);
  const int magnitude = std::abs(value) << 5 | std::abs(value) >> 5;
  return value < 0 ? -magnitude : magnitude;
}

template <bool kSigned, int kChannels>
void decode_eac(const uint8_t* block, uint8_t* texels) {
  for (int c = 0; c < kChannels; ++c) {
    const EtcBits bits(block + 8 * c);
    for (int i = 0; i < kBlockTexels; ++i) {
      const auto value = static_cast<uint16_t>(eac_value(bits, i, kSigned));
      std::memcpy(texels + 2 * (i * kChannels + c), &value, 2);
    }
  }
}

}  // namespace

const BlockCodec kEtc2{8, GL_RGBA, GL_UNSIGNED_BYTE, decode_etc2<false>, nullptr};
const BlockCodec kEtc2Punchthrough{8, GL_RGBA, GL_UNSIGNED_BYTE, decode_etc2<true>, nullptr};
const BlockCodec kEtc2Alpha{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_etc2_alpha, nullptr};
const BlockCodec kEacR{8, GL_RED, GL_UNSIGNED_SHORT, decode_eac<false, 1>, nullptr};
const BlockCodec kSignedEacR{8, GL_RED, GL_SHORT, decode_eac<true, 1>, nullptr};
const BlockCodec kEacRg{16, GL_RG, GL_UNSIGNED_SHORT, decode_eac<false, 2>, nullptr};
const BlockCodec kSignedEacRg{16, GL_RG, GL_SHORT, decode_eac<true, 2>, nullptr};

}  // namespace glreel::software::gl
