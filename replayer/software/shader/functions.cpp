#include "replayer/software/shader/functions.h"

#include <bit>
#include <initializer_list>
#include <limits>
#include <numbers>

namespace glreel::software::shader {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr uint32_t kSignBit = 0x80000000;

// Coefficients from the highest power down.
Value polynomial(Builder& b, Value x, std::initializer_list<float> coefficients) {
  Value sum;
  for (const float coefficient : coefficients) {
    sum = sum ? b.add(b.mul(sum, x), b.constant(coefficient)) : b.constant(coefficient);
  }
  return sum;
}

Value with_sign_of(Builder& b, Value magnitude, Value x) {
  return b.op(Op::kXor, magnitude, b.op(Op::kAnd, x, b.bits(kSignBit)));
}

// (-1)^n sin(x - turns * pi), where `turns` puts the difference within a quarter turn of 0.
Value reduced_sine(Builder& b, Value x, Value turns, Value n) {
  // Pi in three parts; the first two have few enough bits for their products to be exact.
  for (const float part : {3.140625F, 9.67502593994140625e-4F, 1.509957990978376432e-7F}) {
    x = b.add(x, b.mul(turns, b.constant(-part)));
  }
  x = b.min(b.max(x, b.constant(-2)), b.constant(2));  // For arguments too large to reduce.
  const Value series = polynomial(
      b, b.mul(x, x), {-1 / 39916800.0F, 1 / 362880.0F, -1 / 5040.0F, 1 / 120.0F, -1 / 6.0F, 1});
  return b.op(Op::kXor, b.mul(series, x), b.op(Op::kShl, b.op(Op::kFToI, n), b.bits(31)));
}

// For x in [0, 1]. Above tan(pi / 8), atan(x) = pi / 4 + atan((x - 1) / (x + 1)).
Value unit_arctangent(Builder& b, Value x) {
  const Value one = b.constant(1);
  const Value large = b.less(b.constant(0.41421356F), x);
  const Value t = b.select(large, b.div(b.sub(x, one), b.add(x, one)), x);
  const Value series = polynomial(
      b, b.mul(t, t), {1 / 13.0F, -1 / 11.0F, 1 / 9.0F, -1 / 7.0F, 1 / 5.0F, -1 / 3.0F, 1});
  return b.add(b.mul(series, t), b.op(Op::kAnd, large, b.constant(kPi / 4)));
}

Value complement_leg(Builder& b, Value x) {
  return b.sqrt(b.mul(b.sub(b.constant(1), x), b.add(b.constant(1), x)));
}

}  // namespace

// 2^n goes straight into the exponent's bits; 2^f, for |f| <= 1/2, is its Taylor series.
Value exp2(Builder& b, Value x) {
  x = b.min(b.max(x, b.constant(-127)), b.constant(128));
  const Value n = b.op(Op::kRound, x);
  const Value series = polynomial(
      b, b.sub(x, n),
      {1.5403530e-4F, 1.3333558e-3F, 9.6181291e-3F, 5.5504109e-2F, 0.24022651F, 0.69314718F, 1});
  const Value exponent = b.op(Op::kIAdd, b.op(Op::kFToI, n), b.bits(127));
  return b.mul(series, b.op(Op::kShl, exponent, b.bits(23)));
}

// x = 2^n m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 artanh((m - 1) / (m + 1)).
Value log2(Builder& b, Value x) {
  x = b.abs(x);
  const Value above_root_half = b.op(Op::kISub, x, b.bits(0x3f3504f3));
  const Value n = b.op(Op::kShrArithmetic, above_root_half, b.bits(23));
  const Value m = b.op(Op::kISub, x, b.op(Op::kShl, n, b.bits(23)));
  const Value t = b.div(b.sub(m, b.constant(1)), b.add(m, b.constant(1)));
  constexpr float kScale = 2 * std::numbers::log2e_v<float>;
  const Value series = polynomial(b, b.mul(t, t), {kScale / 7, kScale / 5, kScale / 3, kScale});
  const Value sum = b.add(b.mul(series, t), b.op(Op::kIToF, n));
  return b.select(b.op(Op::kFEq, x, b.bits(0)), b.constant(-kInfinity), sum);
}

Value exp(Builder& b, Value x) {
  return exp2(b, b.mul(x, b.constant(std::numbers::log2e_v<float>)));
}

Value log(Builder& b, Value x) { return b.mul(log2(b, x), b.constant(std::numbers::ln2_v<float>)); }

Value pow(Builder& b, Value x, Value y) {
  const auto exponent = std::bit_cast<float>(b.known(y).value_or(kSignBit | 0x3f800000));
  if (exponent >= 0 && exponent <= 256 &&
      exponent == static_cast<float>(static_cast<int>(exponent))) {
    Value product = b.constant(1);
    for (int rest = static_cast<int>(exponent); rest != 0; rest >>= 1) {
      if ((rest & 1) != 0) product = b.mul(product, x);
      x = b.mul(x, x);
    }
    return product;
  }
  const Value power = exp2(b, b.mul(log2(b, x), y));
  return b.select(b.op(Op::kFEq, y, b.bits(0)), b.constant(1), power);
}

Value inverse_sqrt(Builder& b, Value x) { return b.div(b.constant(1), b.sqrt(x)); }

Value sin(Builder& b, Value x) {
  const Value n = b.op(Op::kRound, b.mul(x, b.constant(1 / kPi)));
  return reduced_sine(b, x, n, n);
}

Value cos(Builder& b, Value x) {
  const Value half = b.constant(0.5F);
  const Value n = b.op(Op::kRound, b.add(b.mul(x, b.constant(1 / kPi)), half));
  const Value value = reduced_sine(b, x, b.sub(n, half), n);
  return b.select(b.op(Op::kFEq, x, b.bits(0)), b.constant(1), value);
}

Value tan(Builder& b, Value x) {
  const Value sine = sin(b, x);
  return b.div(sine, cos(b, x));
}

Value asin(Builder& b, Value x) { return atan2(b, x, complement_leg(b, x)); }
Value acos(Builder& b, Value x) { return atan2(b, complement_leg(b, x), x); }
Value atan(Builder& b, Value x) { return atan2(b, x, b.constant(1)); }

Value atan2(Builder& b, Value y, Value x) {
  const Value rise = b.abs(y);
  const Value run = b.abs(x);
  const Value longer = b.max(b.max(rise, run), b.constant(std::numeric_limits<float>::min()));
  Value angle = unit_arctangent(b, b.div(b.min(rise, run), longer));
  angle = b.select(b.less(run, rise), b.sub(b.constant(kPi / 2), angle), angle);
  angle = b.select(b.less(x, b.bits(0)), b.sub(b.constant(kPi), angle), angle);
  return with_sign_of(b, angle, y);
}

Value float_to_half(Builder& b, Value x) {
  const Value magnitude = b.abs(x);
  // Normal numbers: lower the exponent's bias by 112, and round the 13 dropped bits to even.
  const Value odd = b.op(Op::kAnd, b.op(Op::kShrLogical, magnitude, b.bits(13)), b.bits(1));
  const Value rounded =
      b.op(Op::kIAdd, b.op(Op::kIAdd, magnitude, odd), b.bits(0xfff - (112U << 23)));
  const Value normal = b.op(Op::kUMin, b.op(Op::kShrLogical, rounded, b.bits(13)), b.bits(0x7c00));
  const Value tiny = b.op(Op::kFToI, b.op(Op::kRound, b.mul(magnitude, b.constant(0x1p24F))));
  Value half = b.select(b.less(magnitude, b.constant(0x1p-14F)), tiny, normal);
  half = b.select(b.op(Op::kFNe, x, x), b.bits(0x7e00), half);
  return b.op(Op::kOr, half, b.op(Op::kAnd, b.op(Op::kShrLogical, x, b.bits(16)), b.bits(0x8000)));
}

Value half_to_float(Builder& b, Value half) {
  const Value shifted = b.op(Op::kShl, b.op(Op::kAnd, half, b.bits(0x7fff)), b.bits(13));
  const Value finite = b.op(Op::kULt, shifted, b.bits(0x7c00U << 13));
  const Value magnitude = b.select(finite, b.mul(shifted, b.constant(0x1p112F)),
                                   b.op(Op::kOr, shifted, b.constant(kInfinity)));
  return with_sign_of(b, magnitude, b.op(Op::kShl, half, b.bits(16)));
}

}  // namespace glreel::software::shader
