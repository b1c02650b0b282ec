#include "replayer/software/shader/evaluate.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace glreel::software::shader {
namespace {

uint32_t word_of(float value) { return std::bit_cast<uint32_t>(value); }
uint32_t truth(bool value) { return value ? ~0U : 0U; }

template <typename Integer>
uint32_t truncate_saturating(float value) {
  using Limits = std::numeric_limits<Integer>;
  if (std::isnan(value)) return 0;
  return static_cast<Integer>(std::clamp<double>(value, Limits::min(), Limits::max()));
}

}  // namespace

uint32_t evaluate(Op op, uint32_t a, uint32_t b, uint32_t c) {
  const auto x = std::bit_cast<float>(a);
  const auto y = std::bit_cast<float>(b);
  // Wide enough for INT_MIN / -1, which then wraps.
  const int64_t i = static_cast<int32_t>(a);
  const int64_t j = static_cast<int32_t>(b);
  switch (op) {
    case Op::kFNeg: return a ^ 0x80000000U;
    case Op::kFAbs: return a & 0x7fffffffU;
    case Op::kFloor: return word_of(std::floor(x));
    case Op::kCeil: return word_of(std::ceil(x));
    case Op::kTrunc: return word_of(std::trunc(x));
    case Op::kRound: return word_of(std::nearbyint(x));
    case Op::kFract: return word_of(x - std::floor(x));
    case Op::kSaturate: return word_of(x > 0 ? std::min(x, 1.0F) : 0.0F);
    case Op::kSqrt: return word_of(std::sqrt(x));
    case Op::kFToI: return truncate_saturating<int32_t>(x);
    case Op::kFToU: return truncate_saturating<uint32_t>(x);
    case Op::kIToF: return word_of(static_cast<float>(i));
    case Op::kUToF: return word_of(static_cast<float>(a));
    case Op::kFAdd: return word_of(x + y);
    case Op::kFSub: return word_of(x - y);
    case Op::kFMul: return word_of(x * y);
    case Op::kFDiv: return word_of(x / y);
    case Op::kFMin: return y < x ? b : a;
    case Op::kFMax: return x < y ? b : a;
    case Op::kFEq: return truth(x == y);
    case Op::kFNe: return truth(x != y);
    case Op::kFLt: return truth(x < y);
    case Op::kFLe: return truth(x <= y);
    case Op::kIAdd: return a + b;
    case Op::kISub: return a - b;
    case Op::kIMul: return a * b;
    case Op::kIDiv: return b == 0 ? ~0U : static_cast<uint32_t>(i / j);
    case Op::kUDiv: return b == 0 ? ~0U : a / b;
    case Op::kIRem: return b == 0 ? ~0U : static_cast<uint32_t>(i % j);
    case Op::kURem: return b == 0 ? ~0U : a % b;
    case Op::kIMin: return i < j ? a : b;
    case Op::kIMax: return i < j ? b : a;
    case Op::kUMin: return std::min(a, b);
    case Op::kUMax: return std::max(a, b);
    case Op::kIEq: return truth(a == b);
    case Op::kINe: return truth(a != b);
    case Op::kILt: return truth(i < j);
    case Op::kILe: return truth(i <= j);
    case Op::kULt: return truth(a < b);
    case Op::kULe: return truth(a <= b);
    case Op::kAnd: return a & b;
    case Op::kOr: return a | b;
    case Op::kXor: return a ^ b;
    case Op::kShl: return a << (b & 31);
    case Op::kShrLogical: return a >> (b & 31);
    case Op::kShrArithmetic: return static_cast<uint32_t>(i >> (b & 31));
    case Op::kSelect: return a != 0 ? b : c;
    case Op::kFMulAdd: return word_of(x * y + std::bit_cast<float>(c));
    default: return 0;  // The derivatives of a value that is the same in all lanes.
  }
}

}  // namespace glreel::software::shader
