#pragma once

// The vector types of all kernels, and the operations whose Highway forms differ between targets
// (in NaNs, signed zeros or ties), pinned down so that every target gives the same bits.
// A vector has 4, 8 or 16 lanes, so it holds whole 2x2 quads.

#include <hwy/highway.h>

#include <cstdint>
#include <cstring>

#include "replayer/software/shader/engine.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::shader::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<int32_t> kInts;
constexpr hn::ScalableTag<uint32_t> kUints;
constexpr uint32_t kLanes = hn::MaxLanes(kFloats);
constexpr uint32_t kAllLaneBits = (1U << kLanes) - 1;
constexpr bool kEmulated = HWY_TARGET == HWY_EMU128;

using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;
using Uints = hn::Vec<decltype(kUints)>;
using Mask = hn::Mask<decltype(kInts)>;
using FloatMask = hn::Mask<decltype(kFloats)>;

HWY_INLINE Floats floats(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Ints ints(int32_t value) { return hn::Set(kInts, value); }
HWY_INLINE Floats as_floats(Ints bits) { return hn::BitCast(kFloats, bits); }
template <typename Vector>
HWY_INLINE Ints as_ints(Vector value) {
  return hn::BitCast(kInts, value);
}
HWY_INLINE Uints as_uints(Ints bits) { return hn::BitCast(kUints, bits); }
HWY_INLINE Floats to_floats(Ints value) { return hn::ConvertTo(kFloats, value); }

// Registers are untyped words; kernels are compiled without strict aliasing.
HWY_INLINE Ints load_ints(const void* from) {
  return hn::LoadU(kInts, static_cast<const int32_t*>(from));
}
HWY_INLINE Floats load_floats(const void* from) {
  return hn::LoadU(kFloats, static_cast<const float*>(from));
}
HWY_INLINE void store(Ints value, void* to) { hn::StoreU(value, kInts, static_cast<int32_t*>(to)); }
HWY_INLINE void store(Floats value, void* to) {
  hn::StoreU(value, kFloats, static_cast<float*>(to));
}

HWY_INLINE Mask mask(FloatMask condition) { return hn::RebindMask(kInts, condition); }
HWY_INLINE Ints to_ints(Mask condition) { return hn::VecFromMask(kInts, condition); }
HWY_INLINE bool any(Mask condition) { return !hn::AllFalse(kInts, condition); }
HWY_INLINE Ints select(Mask condition, Ints yes, Ints no) {
  return hn::IfThenElse(condition, yes, no);
}
HWY_INLINE Floats select(FloatMask condition, Floats yes, Floats no) {
  return hn::IfThenElse(condition, yes, no);
}
HWY_INLINE Floats select(Mask condition, Floats yes, Floats no) {
  return hn::IfThenElse(hn::RebindMask(kFloats, condition), yes, no);
}

// Bit n is lane n.
HWY_INLINE uint32_t to_bits(Mask condition) {
  uint8_t bytes[8] = {};
  hn::StoreMaskBits(kInts, condition, bytes);
  uint16_t bits = 0;
  std::memcpy(&bits, bytes, kLanes > 8 ? 2 : 1);
  return bits;
}

// Bits beyond the last lane are ignored.
HWY_INLINE Mask from_bits(uint32_t bits) {
  const uint64_t wide = bits & kAllLaneBits;
  return hn::LoadMaskBits(kInts, reinterpret_cast<const uint8_t*>(&wide));
}

// The part of a batch's mask that belongs to the vector starting at `lane`.
HWY_INLINE Mask lanes_at(const LaneMask& lanes, uint32_t lane) {
  return from_bits(reinterpret_cast<const uint16_t*>(&lanes)[lane / 16] >> (lane % 16));
}

HWY_INLINE void add_lanes(LaneMask& lanes, uint32_t lane, Mask condition) {
  reinterpret_cast<uint16_t*>(&lanes)[lane / 16] |= to_bits(condition) << (lane % 16);
}

// Both give `fallback` if either operand is NaN or they are equal, as x86 does.
HWY_INLINE Floats lesser(Floats value, Floats fallback) {
  return kEmulated ? select(value < fallback, value, fallback) : hn::Min(value, fallback);
}
HWY_INLINE Floats greater(Floats value, Floats fallback) {
  return kEmulated ? select(value > fallback, value, fallback) : hn::Max(value, fallback);
}

// NaN gives `low`.
HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) {
  return lesser(greater(value, low), high);
}
HWY_INLINE Floats saturate(Floats value) { return clamp(value, floats(0), floats(1)); }
HWY_INLINE Ints clamp(Ints value, Ints low, Ints high) {
  return hn::Min(hn::Max(value, low), high);
}

HWY_INLINE Floats round_to_even(Floats value) {
  if constexpr (!kEmulated) return hn::Round(value);
  // Adding 2^23 leaves no bits for a fraction; from there on, floats are whole numbers already.
  const Floats whole = floats(0x1p23F);
  const Floats size = hn::Abs(value);
  return select(size < whole, hn::CopySignToAbs((size + whole) - whole, value), value);
}

HWY_INLINE Floats round_down(Floats value) {
  if constexpr (!kEmulated) return hn::Floor(value);
  const Floats nearest = round_to_even(value);
  return select(nearest > value, nearest - floats(1), nearest);
}

// To nearest even, for |value| < 2^22: the sum's last bits are the integer.
HWY_INLINE Ints round_small(Floats value) {
  const Floats shifter = floats(0x1.8p23F);
  return as_ints(value + shifter) - as_ints(shifter);
}

// To nearest even, for values that fit.
HWY_INLINE Ints round_to_ints(Floats value) {
  return kEmulated ? hn::ConvertTo(kInts, round_to_even(value)) : hn::NearestInt(value);
}

template <int kBits>
HWY_INLINE Ints shift_right_logical(Ints value) {
  return as_ints(hn::ShiftRight<kBits>(as_uints(value)));
}
HWY_INLINE Ints shift_right_logical(Ints value, int bits) {
  return as_ints(hn::ShiftRightSame(as_uints(value), bits));
}
HWY_INLINE Mask below_unsigned(Ints a, Ints b) {
  return hn::RebindMask(kInts, as_uints(a) < as_uints(b));
}

// A quad's lanes are its lower left, lower right, upper left and upper right pixels.
HWY_INLINE Floats quad_ddx(Floats value) { return hn::DupOdd(value) - hn::DupEven(value); }
HWY_INLINE Floats quad_ddy(Floats value) {
  const hn::Repartition<uint64_t, decltype(kFloats)> pairs;
  const auto rows = hn::BitCast(pairs, value);
  return hn::BitCast(kFloats, hn::DupOdd(rows)) - hn::BitCast(kFloats, hn::DupEven(rows));
}

// The engine at this level (interpreter.cpp).
void run(Batch& batch);

}  // namespace glreel::software::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
