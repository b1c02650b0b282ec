// ARB_texture_compression_bptc, the half-float formats (BC6H).

#include <algorithm>
#include <cstring>
#include <string_view>

#include "replayer/software/gl/compression/bptc_block.h"

namespace glreel::software::gl {
namespace {

// A row of the extension's tables MF and F. Each word of `fields` says where the block's next bits
// go: a channel, an end point, and the first and the last bit in hexadecimal.
struct BptcFloatMode {
  int number;
  bool relative;  // the other end points are differences from the first
  int precision;
  int other_bits[3];
  std::string_view fields;
};

// clang-format off
constexpr BptcFloatMode kBptcFloatModes[] = {
    {0, true, 10, {5, 5, 5},
     "g244 b244 b344 r009 g009 b009 r104 g344 g203 g104 b300 g303 b104 b311 b203 r204 b322 r304 "
     "b333"},
    {1, true, 7, {6, 6, 6},
     "g255 g344 g355 r006 b300 b311 b244 g006 b255 b322 g244 b006 b333 b355 b344 r105 g203 g105 "
     "g303 b105 b203 r205 r305"},
    {2, true, 11, {5, 4, 4},
     "r009 g009 b009 r104 r0aa g203 g103 g0aa b300 g303 b103 b0aa b311 b203 r204 b322 r304 b333"},
    {6, true, 11, {4, 5, 4},
     "r009 g009 b009 r103 r0aa g344 g203 g104 g0aa g303 b103 b0aa b311 b203 r203 b300 b322 r303 "
     "g244 b333"},
    {10, true, 11, {4, 4, 5},
     "r009 g009 b009 r103 r0aa b244 g203 g103 g0aa b300 g303 b104 b0aa b203 r203 b311 b322 r303 "
     "b344 b333"},
    {14, true, 9, {5, 5, 5},
     "r008 b244 g008 g244 b008 b344 r104 g344 g203 g104 b300 g303 b104 b311 b203 r204 b322 r304 "
     "b333"},
    {18, true, 8, {6, 5, 5},
     "r007 g344 b244 g007 b322 g244 b007 b333 b344 r105 g203 g104 b300 g303 b104 b311 b203 r205 "
     "r305"},
    {22, true, 8, {5, 6, 5},
     "r007 b300 b244 g007 g255 g244 b007 g355 b344 r104 g344 g203 g105 g303 b104 b311 b203 r204 "
     "b322 r304 b333"},
    {26, true, 8, {5, 5, 6},
     "r007 b311 b244 g007 b255 g244 b007 b355 b344 r104 g344 g203 g104 b300 g303 b105 b203 r204 "
     "b322 r304 b333"},
    {30, false, 6, {6, 6, 6},
     "r005 g344 b300 b311 b244 g005 g255 b255 b322 g244 b005 g355 b333 b355 b344 r105 g203 g105 "
     "g303 b105 b203 r205 r305"},
    {3, false, 10, {10, 10, 10},
     "r009 g009 b009 r109 g109 b109"},
    {7, true, 11, {9, 9, 9},
     "r009 g009 b009 r108 r0aa g108 g0aa b108 b0aa"},
    {11, true, 12, {8, 8, 8},
     "r009 g009 b009 r107 r0ba g107 g0ba b107 b0ba"},
    {15, true, 16, {4, 4, 4},
     "r009 g009 b009 r103 r0fa g103 g0fa b103 b0fa"}};
// clang-format on

using BptcFloatEnds = std::array<std::array<int, 3>, 4>;

int bptc_sign_extend(int value, int bits) { return (value ^ 1 << (bits - 1)) - (1 << (bits - 1)); }

// Spreads an end point over the 16-bit range.
int bptc_widen(int value, int precision, bool is_signed) {
  if (value < 0) return -bptc_widen(-value, precision, true);
  if (value == 0 || precision == 16) return value;
  if (value >= (1 << (is_signed ? precision - 1 : precision)) - 1)
    return is_signed ? 0x7fff : 0xffff;
  return ((value << 15) + 0x4000) >> (precision - 1);
}

BptcFloatEnds read_bptc_float_ends(BptcReader& reader, const BptcFloatMode& mode, bool is_signed) {
  const auto digit = [](char c) { return c <= '9' ? c - '0' : c - 'a' + 10; };
  BptcFloatEnds ends{};
  for (size_t at = 0; at < mode.fields.size(); at += 5) {
    const std::string_view word = mode.fields.substr(at, 4);
    int& value = ends[digit(word[1])][std::string_view("rgb").find(word[0])];
    const int step = word[3] >= word[2] ? 1 : -1;
    for (int bit = digit(word[2]); bit != digit(word[3]) + step; bit += step) {
      value |= reader.take(1) << bit;
    }
  }
  for (int c = 0; c < 3; ++c) {
    for (int e = 3; e >= 0; --e) {  // the first is needed as stored until the end
      int value = ends[e][c];
      if (mode.relative && e > 0) {
        value = ends[0][c] + bptc_sign_extend(value, mode.other_bits[c]);
        value &= (1 << mode.precision) - 1;
      }
      if (is_signed) value = bptc_sign_extend(value, mode.precision);
      ends[e][c] = bptc_widen(value, mode.precision, is_signed);
    }
  }
  return ends;
}

template <bool kSigned>
void decode_bptc_float(const uint8_t* block, uint8_t* texels) {
  BptcReader reader(block);
  const int number = reader.take((block[0] & 2) != 0 ? 5 : 2);
  const auto* mode = std::find_if(std::begin(kBptcFloatModes), std::end(kBptcFloatModes),
                                  [&](const BptcFloatMode& row) { return row.number == number; });
  uint16_t halves[kBlockTexels][3] = {};  // a reserved mode is black
  if (mode != std::end(kBptcFloatModes)) {
    const BptcFloatEnds ends = read_bptc_float_ends(reader, *mode, kSigned);
    const bool divided = (number & 3) != 3;
    const BptcPartition partition{divided ? 2 : 1, reader.take(divided ? 5 : 0)};
    const auto weights = partition.read_weights(reader, divided ? 3 : 4);
    for (int i = 0; i < kBlockTexels; ++i) {
      const int e = 2 * partition.subset_of(i);
      for (int c = 0; c < 3; ++c) {
        // Scaling by 31/32 of the range keeps clear of the exponent that means infinity.
        const int value = bptc_mix(ends[e][c], ends[e + 1][c], weights[i]);
        halves[i][c] = std::abs(value) * 31 >> (kSigned ? 5 : 6) | (value < 0 ? 0x8000 : 0);
      }
    }
  }
  std::memcpy(texels, halves, sizeof halves);
}

}  // namespace

const BlockCodec kBptcFloat{16, GL_RGB, GL_HALF_FLOAT, decode_bptc_float<false>, nullptr};
const BlockCodec kSignedBptcFloat{16, GL_RGB, GL_HALF_FLOAT, decode_bptc_float<true>, nullptr};

}  // namespace glreel::software::gl
