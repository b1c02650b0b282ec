#pragma once

// The IR's arithmetic on one vector. evaluate() is the definition that this follows.

#include "replayer/software/shader/evaluate.h"
#include "replayer/software/shader/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::shader::HWY_NAMESPACE {

HWY_INLINE Ints truncate_to_unsigned(Floats value) {
  // The conversion is signed, so the upper half of the range is moved down first.
  const Floats half_range = floats(0x1p31F);
  const Ints low = hn::ConvertTo(kInts, greater(value, floats(0)));
  const Ints high = hn::ConvertTo(kInts, greater(value - half_range, floats(0))) | ints(INT32_MIN);
  return select(mask(value >= half_range), high, low);
}

// For divisions, which no target has for vectors of integers.
HWY_INLINE Ints evaluate_lanes(Op op, Ints a, Ints b) {
  uint32_t left[kLanes];
  uint32_t right[kLanes];
  store(a, left);
  store(b, right);
  for (uint32_t i = 0; i < kLanes; ++i) left[i] = evaluate(op, left[i], right[i], 0);
  return load_ints(left);
}

HWY_INLINE Ints compute_unary(Op op, Ints a) {
  const Floats x = as_floats(a);
  switch (op) {
    case Op::kFNeg: return a ^ ints(INT32_MIN);
    case Op::kFAbs: return a & ints(INT32_MAX);
    case Op::kFloor: return as_ints(round_down(x));
    case Op::kCeil: return as_ints(round_down(as_floats(a ^ ints(INT32_MIN)))) ^ ints(INT32_MIN);
    case Op::kTrunc: return as_ints(hn::CopySignToAbs(round_down(hn::Abs(x)), x));
    case Op::kRound: return as_ints(round_to_even(x));
    case Op::kFract: return as_ints(x - round_down(x));
    case Op::kSaturate: return as_ints(saturate(x));
    case Op::kSqrt: return as_ints(hn::Sqrt(x));
    case Op::kFToI: return hn::IfThenZeroElse(mask(hn::IsNaN(x)), hn::ConvertTo(kInts, x));
    case Op::kFToU: return truncate_to_unsigned(x);
    case Op::kIToF: return as_ints(to_floats(a));
    case Op::kUToF:
      return as_ints(to_floats(shift_right_logical<16>(a)) * floats(65536) +
                     to_floats(a & ints(0xffff)));
    case Op::kDdx: return as_ints(quad_ddx(x));
    case Op::kDdy: return as_ints(quad_ddy(x));
    default: return a;
  }
}

HWY_INLINE Ints compute_binary(Op op, Ints a, Ints b) {
  const Floats x = as_floats(a);
  const Floats y = as_floats(b);
  switch (op) {
    case Op::kFAdd: return as_ints(x + y);
    case Op::kFSub: return as_ints(x - y);
    case Op::kFMul: return as_ints(x * y);
    case Op::kFDiv: return as_ints(x / y);
    case Op::kFMin: return as_ints(lesser(y, x));
    case Op::kFMax: return as_ints(greater(y, x));
    case Op::kFEq: return to_ints(mask(x == y));
    case Op::kFNe: return hn::Not(to_ints(mask(x == y)));
    case Op::kFLt: return to_ints(mask(x < y));
    case Op::kFLe: return to_ints(mask(x <= y));
    case Op::kIAdd: return a + b;
    case Op::kISub: return a - b;
    case Op::kIMul: return a * b;
    case Op::kIMin: return hn::Min(a, b);
    case Op::kIMax: return hn::Max(a, b);
    case Op::kUMin: return as_ints(hn::Min(as_uints(a), as_uints(b)));
    case Op::kUMax: return as_ints(hn::Max(as_uints(a), as_uints(b)));
    case Op::kIEq: return to_ints(a == b);
    case Op::kINe: return hn::Not(to_ints(a == b));
    case Op::kILt: return to_ints(a < b);
    case Op::kILe: return hn::Not(to_ints(b < a));
    case Op::kULt: return to_ints(below_unsigned(a, b));
    case Op::kULe: return hn::Not(to_ints(below_unsigned(b, a)));
    case Op::kAnd: return a & b;
    case Op::kOr: return a | b;
    case Op::kXor: return a ^ b;
    case Op::kShl: return as_ints(as_uints(a) << as_uints(b & ints(31)));
    case Op::kShrLogical: return as_ints(as_uints(a) >> as_uints(b & ints(31)));
    case Op::kShrArithmetic: return a >> (b & ints(31));
    default: return evaluate_lanes(op, a, b);
  }
}

HWY_INLINE Ints compute_ternary(Op op, Ints a, Ints b, Ints c) {
  if (op == Op::kSelect) return select(a == ints(0), c, b);
  return as_ints(as_floats(a) * as_floats(b) + as_floats(c));
}

}  // namespace glreel::software::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
