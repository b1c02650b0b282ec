// Packing, integer functions, frexp and ldexp. GLSL 4.60, 8.3, 8.4 and 8.8.

#include "replayer/software/shader/functions.h"
#include "replayer/software/shader/glsl/spirv.h"
#include "replayer/software/shader/glsl/translate/operations.h"

namespace glreel::software::shader::glsl {
namespace {

constexpr uint32_t kMantissaBits = 23;
constexpr uint32_t kExponentBias = 127;

Value masked(Builder& b, Value x, uint32_t mask) { return b.op(Op::kAnd, x, b.bits(mask)); }
Value up(Builder& b, Value x, uint32_t count) { return b.op(Op::kShl, x, b.bits(count)); }
Value down(Builder& b, Value x, uint32_t count) { return b.op(Op::kShrLogical, x, b.bits(count)); }
Value plus(Builder& b, Value x, Value y) { return b.op(Op::kIAdd, x, y); }
Value minus(Builder& b, Value x, Value y) { return b.op(Op::kISub, x, y); }

// Each selects every other group of 1, 2, 4, 8 and 16 bits.
constexpr uint32_t kGroupMasks[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};

// Adds neighbouring groups to count the bits, or exchanges them to reverse the word.
Value fold_groups(Builder& b, Value x, bool exchange) {
  uint32_t width = 1;
  for (const uint32_t mask : kGroupMasks) {
    x = plus(b, up(b, masked(b, x, mask), exchange ? width : 0),
             masked(b, down(b, x, width), mask));
    width *= 2;
  }
  return x;
}

// -1 for 0.
Value highest_bit(Builder& b, Value x) {
  for (uint32_t width = 1; width < 32; width *= 2) x = b.op(Op::kOr, x, down(b, x, width));
  return minus(b, fold_groups(b, x, false), b.bits(1));
}

// The low `count` bits set; `count` may be 32.
Value low_bits(Builder& b, Value count) {
  return b.select(b.op(Op::kULt, count, b.bits(32)),
                  minus(b, b.op(Op::kShl, b.bits(1), count), b.bits(1)), b.bits(~0U));
}

Value extracted(Builder& b, Op shift_down, Value x, Value offset, Value count) {
  const Value spare = minus(b, b.bits(32), count);
  const Value field = b.op(shift_down, b.op(Op::kShl, x, minus(b, spare, offset)), spare);
  return b.select(b.op(Op::kIEq, count, b.bits(0)), b.bits(0), field);
}

// The upper half of the 64-bit product, from products of 16-bit halves.
Value high_product(Builder& b, Value x, Value y, bool is_signed) {
  const auto times = [&](Value p, Value q) { return b.op(Op::kIMul, p, q); };
  const Value x0 = masked(b, x, 0xffff);
  const Value y0 = masked(b, y, 0xffff);
  const Value first = plus(b, times(down(b, x, 16), y0), down(b, times(x0, y0), 16));
  const Value second = plus(b, times(x0, down(b, y, 16)), masked(b, first, 0xffff));
  const Value high = plus(b, times(down(b, x, 16), down(b, y, 16)),
                          plus(b, down(b, first, 16), down(b, second, 16)));
  if (!is_signed) return high;
  // Read as unsigned, a negative factor is too large by 2^32.
  return minus(b, minus(b, high, times(down(b, x, 31), y)), times(down(b, y, 31), x));
}

Value power_of_two(Builder& b, Value exponent) {
  return up(b, plus(b, exponent, b.bits(kExponentBias)), kMantissaBits);
}

// In two steps, since 2^exponent itself may be out of range.
Value load_exponent(Builder& b, Value x, Value exponent) {
  exponent = b.op(Op::kIMin, b.op(Op::kIMax, exponent, b.integer(-252)), b.integer(254));
  const Value half = b.op(Op::kShrArithmetic, exponent, b.bits(1));
  return b.mul(b.mul(x, power_of_two(b, half)), power_of_two(b, minus(b, exponent, half)));
}

// The significands, then the exponents. Denormals count as 0.
Values split_exponents(Builder& b, const Values& x) {
  Values parts(2 * x.size());
  for (size_t i = 0; i < x.size(); ++i) {
    const Value biased = masked(b, down(b, x[i], kMantissaBits), 0xff);
    const Value is_zero = b.op(Op::kIEq, biased, b.bits(0));
    const Value significand = b.op(Op::kOr, masked(b, x[i], 0x807fffff), b.constant(0.5F));
    parts[i] = b.select(is_zero, masked(b, x[i], 0x80000000), significand);
    parts[x.size() + i] = b.select(is_zero, b.bits(0), minus(b, biased, b.bits(kExponentBias - 1)));
  }
  return parts;
}

Value normalised_scale(Builder& b, uint32_t width, bool is_signed) {
  return b.constant(static_cast<float>((1U << (is_signed ? width - 1 : width)) - 1));
}

Value packed(Builder& b, const Values& x, bool is_signed) {
  const auto width = static_cast<uint32_t>(32 / x.size());
  Value word = b.bits(0);
  for (uint32_t i = 0; i < x.size(); ++i) {
    const Value unit = b.min(b.constant(1), b.max(b.constant(is_signed ? -1 : 0), x[i]));
    const Value whole = b.op(Op::kRound, b.mul(unit, normalised_scale(b, width, is_signed)));
    const Value field = masked(b, b.op(Op::kFToI, whole), (1U << width) - 1);
    word = b.op(Op::kOr, word, up(b, field, i * width));
  }
  return word;
}

Values unpacked(Builder& b, Value word, uint32_t width, bool is_signed) {
  Values x;
  for (uint32_t offset = 0; offset < 32; offset += width) {
    const Value field = extracted(b, is_signed ? Op::kShrArithmetic : Op::kShrLogical, word,
                                  b.bits(offset), b.bits(width));
    const Value unit = b.div(b.op(Op::kIToF, field), normalised_scale(b, width, is_signed));
    x.push_back(is_signed ? b.max(unit, b.constant(-1)) : unit);
  }
  return x;
}

Value scalar_bit_function(Builder& b, uint32_t function, Value x, Value y) {
  switch (function) {
    case GLSLstd450FindILsb: return highest_bit(b, b.op(Op::kAnd, x, minus(b, b.bits(0), x)));
    case GLSLstd450FindUMsb: return highest_bit(b, x);
    case GLSLstd450FindSMsb:
      return highest_bit(b, b.op(Op::kXor, x, b.op(Op::kShrArithmetic, x, b.bits(31))));
    case GLSLstd450Ldexp: return load_exponent(b, x, y);
    default: return {};
  }
}

// For instructions with two results, this is the first.
Value scalar_bit_operation(Builder& b, uint32_t opcode, const Vec4& v) {
  switch (opcode) {
    case SpvOpBitCount: return fold_groups(b, v[0], false);
    case SpvOpBitReverse: return fold_groups(b, v[0], true);
    case SpvOpBitFieldSExtract: return extracted(b, Op::kShrArithmetic, v[0], v[1], v[2]);
    case SpvOpBitFieldUExtract: return extracted(b, Op::kShrLogical, v[0], v[1], v[2]);
    case SpvOpBitFieldInsert: {
      const Value mask = b.op(Op::kShl, low_bits(b, v[3]), v[2]);
      return b.op(Op::kOr, b.op(Op::kAnd, v[0], b.bit_not(mask)),
                  b.op(Op::kAnd, b.op(Op::kShl, v[1], v[2]), mask));
    }
    case SpvOpIAddCarry: return plus(b, v[0], v[1]);
    case SpvOpISubBorrow: return minus(b, v[0], v[1]);
    case SpvOpUMulExtended:
    case SpvOpSMulExtended: return b.op(Op::kIMul, v[0], v[1]);
    default: return {};
  }
}

Value second_result(Builder& b, uint32_t opcode, Value x, Value y) {
  switch (opcode) {
    case SpvOpIAddCarry: return masked(b, b.op(Op::kULt, plus(b, x, y), x), 1);
    case SpvOpISubBorrow: return masked(b, b.op(Op::kULt, x, y), 1);
    case SpvOpUMulExtended: return high_product(b, x, y, false);
    case SpvOpSMulExtended: return high_product(b, x, y, true);
    default: return {};
  }
}

}  // namespace

Values bit_function(Builder& b, uint32_t function, const std::vector<Values>& arguments) {
  const Values& x = arguments[0];
  switch (function) {
    case GLSLstd450FrexpStruct: return split_exponents(b, x);
    case GLSLstd450PackSnorm4x8:
    case GLSLstd450PackSnorm2x16: return {packed(b, x, true)};
    case GLSLstd450PackUnorm4x8:
    case GLSLstd450PackUnorm2x16: return {packed(b, x, false)};
    case GLSLstd450PackHalf2x16:
      return {b.op(Op::kOr, float_to_half(b, x[0]), up(b, float_to_half(b, x[1]), 16))};
    case GLSLstd450UnpackSnorm4x8: return unpacked(b, x[0], 8, true);
    case GLSLstd450UnpackUnorm4x8: return unpacked(b, x[0], 8, false);
    case GLSLstd450UnpackSnorm2x16: return unpacked(b, x[0], 16, true);
    case GLSLstd450UnpackUnorm2x16: return unpacked(b, x[0], 16, false);
    case GLSLstd450UnpackHalf2x16:
      return {half_to_float(b, masked(b, x[0], 0xffff)), half_to_float(b, down(b, x[0], 16))};
    default:
      return per_component(
          arguments, [&](const Vec4& v) { return scalar_bit_function(b, function, v[0], v[1]); });
  }
}

Values bit_operation(Builder& b, uint32_t opcode, const std::vector<Values>& arguments) {
  Values values =
      per_component(arguments, [&](const Vec4& v) { return scalar_bit_operation(b, opcode, v); });
  const Values second =
      per_component(arguments, [&](const Vec4& v) { return second_result(b, opcode, v[0], v[1]); });
  values.insert(values.end(), second.begin(), second.end());
  return values;
}

}  // namespace glreel::software::shader::glsl
