#include "replayer/software/raster/kernels/texels.h"

#include "replayer/software/raster/srgb.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

constexpr int32_t kInfinityBits = 0x7f800000;

HWY_INLINE Ints shift_left(Ints value, int bits) {
  return as_ints(hn::ShiftLeftSame(as_uints(value), bits));
}

// Floats with a five-bit exponent and no sign.
HWY_INLINE Floats widen_small_floats(Ints bits, int mantissa_bits) {
  const Ints shifted = shift_left(bits, 23 - mantissa_bits);
  return select(shifted < ints(31 << 23), as_floats(shifted) * floats(0x1p112F),
                as_floats(shifted | ints(kInfinityBits)));
}

HWY_INLINE Ints narrow_to_small_floats(Floats value, int mantissa_bits, int32_t largest) {
  const int32_t infinity = 31 << mantissa_bits;
  const int dropped = 23 - mantissa_bits;
  const Floats size = greater(value, floats(0));
  const Ints bits = as_ints(size) - ints(112 << 23);
  const Ints odd = shift_right_logical(bits, dropped) & ints(1);
  const Ints normal = shift_right_logical(bits + odd + ints((1 << (dropped - 1)) - 1), dropped);
  const Ints tiny = round_small(size * floats(static_cast<float>(1 << (14 + mantissa_bits))));
  Ints result = select(mask(size < floats(0x1p-14F)), tiny, hn::Min(normal, ints(largest)));
  result = select(as_ints(size) == ints(kInfinityBits), ints(infinity), result);
  return select(mask(hn::IsNaN(value)), ints(infinity | 1 << (mantissa_bits - 1)), result);
}

HWY_INLINE Ints to_halves(Floats value) {
  const Mask is_nan = mask(hn::IsNaN(value));
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3
  // Highway's emulation of this instruction does not round as it does.
  const auto halves = hn::DemoteTo(hn::Rebind<hwy::float16_t, decltype(kFloats)>(), value);
  return select(
      is_nan, ints(0x7e00),
      hn::PromoteTo(kInts, hn::BitCast(hn::Rebind<uint16_t, decltype(kFloats)>(), halves)));
#else
  const Ints sign = shift_right_logical<16>(as_ints(value)) & ints(0x8000);
  return narrow_to_small_floats(hn::Abs(value), 10, 0x7c00) | hn::IfThenZeroElse(is_nan, sign);
#endif
}

HWY_INLINE Floats unpack_field(NumberKind kind, Field field, Ints word) {
  if (field.bits == 32) return as_floats(word);
  const Ints top = shift_left(word, 32 - field.bits - field.offset % 32);
  const Ints raw = shift_right_logical(top, 32 - field.bits);
  switch (kind) {
    case NumberKind::kUnorm: return to_floats(raw) / floats(static_cast<float>(field.max()));
    case NumberKind::kSnorm:
      return greater(to_floats(hn::ShiftRightSame(top, 32 - field.bits)) /
                         floats(static_cast<float>(field.max() >> 1)),
                     floats(-1));
    case NumberKind::kUint: return as_floats(raw);
    case NumberKind::kSint: return as_floats(hn::ShiftRightSame(top, 32 - field.bits));
    case NumberKind::kFloat: break;
  }
  if (field.bits != 16) return widen_small_floats(raw, field.bits - 5);
  return widen_small_floats(raw & ints(0x7fff), 10) | as_floats(top & ints(INT32_MIN));
}

HWY_INLINE Ints pack_field(NumberKind kind, Field field, Floats value) {
  const auto max = static_cast<int32_t>(field.max());
  const auto signed_max = static_cast<int32_t>(field.max() >> 1);
  const FloatMask is_nan = hn::IsNaN(value);
  switch (kind) {
    case NumberKind::kUnorm: return round_small(saturate(value) * floats(static_cast<float>(max)));
    case NumberKind::kSnorm:
      return round_small(clamp(hn::IfThenZeroElse(is_nan, value), floats(-1), floats(1)) *
                         floats(static_cast<float>(signed_max)));
    case NumberKind::kUint: return as_ints(hn::Min(as_uints(as_ints(value)), as_uints(ints(max))));
    case NumberKind::kSint: return clamp(as_ints(value), ints(-signed_max - 1), ints(signed_max));
    case NumberKind::kFloat: break;
  }
  // Which NaN an operation gives depends on the order in which the compiler put its operands.
  if (field.bits == 32) return select(mask(is_nan), ints(0x7fc00000), as_ints(value));
  if (field.bits != 16)
    return narrow_to_small_floats(value, field.bits - 5, (31 << (field.bits - 5)) - 1);
  return to_halves(value);
}

HWY_INLINE Ints encode_srgb(Floats linear) {
  const Ints step = round_small(saturate(linear) * floats(SrgbTables::kSteps));
  const auto* const table = reinterpret_cast<const int32_t*>(srgb_tables().encode.data());
  return hn::GatherOffset(kInts, table, step);
}

// The usual format of high dynamic range, which is worth its own code.
HWY_INLINE bool is_four_halves(const FormatInfo& format) {
  return format.kind == NumberKind::kFloat && format.color[2].bits == 16;
}

// Dividing by 2^n - 1 as the sum of two products, which is quicker and, for a few bits, the same.
struct Reciprocal {
  float high, low;
};

constexpr int kMostSmallBits = 10;
constexpr auto kReciprocals = [] {
  std::array<Reciprocal, kMostSmallBits + 1> table{};
  for (int bits = 1; bits <= kMostSmallBits; ++bits) {
    const double power = 1 << bits;
    table[bits] = {static_cast<float>(1 / power), static_cast<float>(1 / (power - 1) - 1 / power)};
  }
  return table;
}();

static_assert([] {
  for (int bits = 1; bits <= kMostSmallBits; ++bits) {
    const auto [high, low] = kReciprocals[bits];
    const int max = (1 << bits) - 1;
    for (int i = 0; i <= max; ++i) {
      const auto raw = static_cast<float>(i);
      if (raw * high + raw * low != raw / static_cast<float>(max)) return false;
    }
  }
  return true;
}());

HWY_INLINE void unpack_small_fields(const FormatInfo& format, Ints word, Rgba& out) {
#pragma GCC unroll 4
  for (size_t c = 0; c < 4; ++c) {
    const Field field = format.color[c];
    const Floats raw =
        to_floats(shift_right_logical(word, field.offset) & ints((1 << field.bits) - 1));
    out.at[c] =
        raw * floats(kReciprocals[field.bits].high) + raw * floats(kReciprocals[field.bits].low);
  }
  if (format.color[3].bits == 0) out.at[3] = floats(1);
}

HWY_INLINE bool has_shared_exponent(const FormatInfo& format) { return format.color[0].bits == 9; }

// Not a format that GL draws to, so speed does not matter.
Ints pack_shared_exponent(const Rgba& color) {
  uint32_t components[4][kLanes];
  uint32_t words[kLanes];
  for (size_t c = 0; c < 4; ++c) store(color.at[c], components[c]);
  for (size_t i = 0; i < kLanes; ++i) {
    store_texel(Format::kRgb9E5, {components[0][i], components[1][i], components[2][i]},
                reinterpret_cast<std::byte*>(&words[i]));
  }
  return load_ints(words);
}

}  // namespace

void unpack(const FormatInfo& format, const Words& words, Rgba& out) {
  if (format.kind == NumberKind::kUnorm && format.color[0].bits <= kMostSmallBits && !format.srgb) {
    return unpack_small_fields(format, words.at[0], out);
  }
  if (is_four_halves(format)) {
    for (size_t c = 0; c < 4; ++c)
      out.at[c] =
          unpack_field(NumberKind::kFloat, {static_cast<uint8_t>(16 * c), 16}, words.at[c / 2]);
    if (format.color[3].bits == 0) out.at[3] = floats(1);
    return;
  }
  for (size_t c = 0; c < 4; ++c) {
    const Field field = format.color[c];
    const Ints word = words.at[field.offset / 32];
    if (field.bits == 0) {
      out.at[c] = as_floats(ints(c == 3 ? static_cast<int32_t>(format.one()) : 0));
    } else if (format.srgb && c < 3) {
      out.at[c] = hn::GatherIndex(kFloats, srgb_tables().decode.data(),
                                  shift_right_logical(word, field.offset) & ints(255));
    } else if (has_shared_exponent(format)) {
      const Floats unit = as_floats(hn::ShiftLeft<23>(shift_right_logical<27>(word) + ints(103)));
      out.at[c] = to_floats(shift_right_logical(word, field.offset) & ints(511)) * unit;
    } else {
      out.at[c] = unpack_field(format.kind, field, word);
    }
  }
}

void pack(const FormatInfo& format, const Rgba& color, Words& out) {
  if (is_four_halves(format)) {
    const Floats alpha = format.color[3].bits == 0 ? floats(1) : color.at[3];
    out.at[0] = to_halves(color.at[0]) | shift_left(to_halves(color.at[1]), 16);
    out.at[1] = to_halves(color.at[2]) | shift_left(to_halves(alpha), 16);
    return;
  }
  for (Ints& word : out.at) word = ints(0);
  if (has_shared_exponent(format)) {
    out.at[0] = pack_shared_exponent(color);
    return;
  }
  for (size_t c = 0; c < 4; ++c) {
    const bool is_padding = c == 3 && format.color[c].bits == 0;
    const Field field = is_padding ? format.padding() : format.color[c];
    if (field.bits == 0) continue;
    const Floats value =
        is_padding ? as_floats(ints(static_cast<int32_t>(format.one()))) : color.at[c];
    const Ints raw =
        format.srgb && c < 3 ? encode_srgb(value) : pack_field(format.kind, field, value);
    Ints& word = out.at[field.offset / 32];
    word = word | (shift_left(raw, field.offset % 32) & ints(static_cast<int32_t>(field.mask())));
  }
}

Mask compare_floats(Compare compare, Floats a, Floats b) {
  switch (compare) {
    case Compare::kNever: return from_bits(0);
    case Compare::kLess: return mask(a < b);
    case Compare::kEqual: return mask(a == b);
    case Compare::kLessEqual: return mask(a <= b);
    case Compare::kGreater: return mask(a > b);
    case Compare::kNotEqual: return hn::Not(mask(a == b));
    case Compare::kGreaterEqual: return mask(a >= b);
    case Compare::kAlways: break;
  }
  return from_bits(kAllLaneBits);
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
