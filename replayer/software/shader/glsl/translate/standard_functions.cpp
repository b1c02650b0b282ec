// Angle, exponential, common, geometric and matrix functions. GLSL 4.60, 8.1 to 8.3, 8.5 and 8.6.

#include <numbers>

#include "replayer/software/shader/functions.h"
#include "replayer/software/shader/glsl/spirv.h"
#include "replayer/software/shader/glsl/translate/operations.h"

namespace glreel::software::shader::glsl {
namespace {

// GLSL leaves NaN open, but games count on GPUs, where max(x, 0.0) and clamp make a number of it.
// The IR gives its first operand then, so the bound goes first.
Value bounded(Builder& b, Op op, Value x, Value bound) {
  return b.known(x) ? b.op(op, x, bound) : b.op(op, bound, x);
}

Value clamped(Builder& b, Value x, Value low, Value high) {
  if (low == b.constant(0) && high == b.constant(1)) return b.saturate(x);
  return bounded(b, Op::kFMin, bounded(b, Op::kFMax, x, low), high);
}

Value hyperbolic(Builder& b, uint32_t function, Value x) {
  const Value one = b.constant(1);
  const Value half = b.constant(0.5F);
  switch (function) {
    case GLSLstd450Sinh: return b.mul(half, b.sub(exp(b, x), exp(b, b.neg(x))));
    case GLSLstd450Cosh: return b.mul(half, b.add(exp(b, x), exp(b, b.neg(x))));
    case GLSLstd450Tanh: {
      // Beyond 10 the result is 1 to a float's precision, and the powers would overflow.
      const Value limited = clamped(b, x, b.constant(-10), b.constant(10));
      const Value power = exp(b, b.add(limited, limited));
      return b.div(b.sub(power, one), b.add(power, one));
    }
    case GLSLstd450Asinh: {
      const Value size = log(b, b.add(b.abs(x), b.sqrt(b.add(b.mul(x, x), one))));
      return b.select(b.less(x, b.bits(0)), b.neg(size), size);
    }
    case GLSLstd450Acosh: return log(b, b.add(x, b.sqrt(b.sub(b.mul(x, x), one))));
    case GLSLstd450Atanh: return b.mul(half, log(b, b.div(b.add(one, x), b.sub(one, x))));
    default: return {};
  }
}

Value transcendental(Builder& b, uint32_t function, Value x, Value y) {
  constexpr float kDegree = std::numbers::pi / 180;
  constexpr float kRadian = 180 / std::numbers::pi;
  switch (function) {
    case GLSLstd450Radians: return b.mul(x, b.constant(kDegree));
    case GLSLstd450Degrees: return b.mul(x, b.constant(kRadian));
    case GLSLstd450Sin: return sin(b, x);
    case GLSLstd450Cos: return cos(b, x);
    case GLSLstd450Tan: return tan(b, x);
    case GLSLstd450Asin: return asin(b, x);
    case GLSLstd450Acos: return acos(b, x);
    case GLSLstd450Atan: return atan(b, x);
    case GLSLstd450Atan2: return atan2(b, x, y);
    case GLSLstd450Pow: return pow(b, x, y);
    case GLSLstd450Exp: return exp(b, x);
    case GLSLstd450Log: return log(b, x);
    case GLSLstd450Exp2: return exp2(b, x);
    case GLSLstd450Log2: return log2(b, x);
    case GLSLstd450Sqrt: return b.sqrt(x);
    case GLSLstd450InverseSqrt: return inverse_sqrt(b, x);
    default: return hyperbolic(b, function, x);
  }
}

Value scalar_function(Builder& b, uint32_t function, Value x, Value y, Value z) {
  const Value zero = b.bits(0);
  const Value one = b.constant(1);
  switch (function) {
    case GLSLstd450Round:
    case GLSLstd450RoundEven: return b.op(Op::kRound, x);
    case GLSLstd450Trunc: return b.op(Op::kTrunc, x);
    case GLSLstd450Floor: return b.op(Op::kFloor, x);
    case GLSLstd450Ceil: return b.op(Op::kCeil, x);
    case GLSLstd450Fract: return b.op(Op::kFract, x);
    case GLSLstd450FAbs: return b.abs(x);
    case GLSLstd450SAbs: return b.op(Op::kIMax, x, b.op(Op::kISub, zero, x));
    case GLSLstd450FSign:
      return b.select(b.less(zero, x), one, b.select(b.less(x, zero), b.constant(-1), zero));
    case GLSLstd450SSign: return b.op(Op::kIMax, b.op(Op::kIMin, x, b.integer(1)), b.integer(-1));
    case GLSLstd450FMin: return bounded(b, Op::kFMin, x, y);
    case GLSLstd450FMax: return bounded(b, Op::kFMax, x, y);
    case GLSLstd450SMin: return b.op(Op::kIMin, x, y);
    case GLSLstd450SMax: return b.op(Op::kIMax, x, y);
    case GLSLstd450UMin: return b.op(Op::kUMin, x, y);
    case GLSLstd450UMax: return b.op(Op::kUMax, x, y);
    case GLSLstd450FClamp: return clamped(b, x, y, z);
    case GLSLstd450SClamp: return b.op(Op::kIMin, b.op(Op::kIMax, x, y), z);
    case GLSLstd450UClamp: return b.op(Op::kUMin, b.op(Op::kUMax, x, y), z);
    case GLSLstd450FMix: return b.add(b.mul(x, b.sub(one, z)), b.mul(y, z));
    case GLSLstd450Step: return b.select(b.less(y, x), zero, one);
    case GLSLstd450SmoothStep: {
      const Value t = b.saturate(b.div(b.sub(z, x), b.sub(y, x)));
      return b.mul(b.mul(t, t), b.add(b.mul(t, b.constant(-2)), b.constant(3)));
    }
    case GLSLstd450Fma: return b.add(b.mul(x, y), z);
    default: return transcendental(b, function, x, y);
  }
}

Values scaled(Builder& b, const Values& vector, Value factor) {
  return per_component({vector}, [&](const Vec4& v) { return b.mul(v[0], factor); });
}

Values difference(Builder& b, const Values& x, const Values& y) {
  return per_component({x, y}, [&](const Vec4& v) { return b.sub(v[0], v[1]); });
}

Value length(Builder& b, const Values& x) {
  return x.size() == 1 ? b.abs(x[0]) : b.sqrt(dot(b, x, x));
}

Values refracted(Builder& b, const Values& incident, const Values& normal, Value eta) {
  const Value one = b.constant(1);
  const Value cosine = dot(b, normal, incident);
  const Value k = b.sub(one, b.mul(b.mul(eta, eta), b.sub(one, b.mul(cosine, cosine))));
  const Values ray = difference(b, scaled(b, incident, eta),
                                scaled(b, normal, b.add(b.mul(eta, cosine), b.sqrt(k))));
  const Value reflected = b.less(k, b.bits(0));
  return per_component({ray}, [&](const Vec4& v) { return b.select(reflected, b.bits(0), v[0]); });
}

size_t side(const Values& matrix) { return matrix.size() == 16 ? 4 : matrix.size() == 9 ? 3 : 2; }

Value determinant(Builder& b, const Values& matrix);

// The Builder shares the small determinants that many cofactors have in common.
Value cofactor(Builder& b, const Values& matrix, size_t column, size_t row) {
  const size_t n = side(matrix);
  Values minor;
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (i / n != column && i % n != row) minor.push_back(matrix[i]);
  }
  const Value value = determinant(b, minor);
  return (column + row) % 2 == 0 ? value : b.neg(value);
}

Value determinant(Builder& b, const Values& matrix) {
  if (matrix.size() == 1) return matrix[0];
  Value sum = b.bits(0);
  for (size_t row = 0; row < side(matrix); ++row) {
    sum = b.add(sum, b.mul(matrix[row], cofactor(b, matrix, 0, row)));
  }
  return sum;
}

Values inverse(Builder& b, const Values& matrix) {
  const size_t n = side(matrix);
  Values adjugate;
  for (size_t i = 0; i < matrix.size(); ++i) adjugate.push_back(cofactor(b, matrix, i % n, i / n));
  return scaled(b, adjugate, b.div(b.constant(1), determinant(b, matrix)));
}

}  // namespace

Values standard_function(Builder& b, uint32_t function, const std::vector<Values>& arguments) {
  const Values& x = arguments[0];
  const Values& y = arguments[arguments.size() > 1 ? 1 : 0];
  switch (function) {
    case GLSLstd450Length: return {length(b, x)};
    case GLSLstd450Distance: return {length(b, difference(b, x, y))};
    case GLSLstd450Normalize: return scaled(b, x, inverse_sqrt(b, dot(b, x, x)));
    case GLSLstd450Cross: {
      const auto term = [&](int i, int j) { return b.sub(b.mul(x[i], y[j]), b.mul(x[j], y[i])); };
      return {term(1, 2), term(2, 0), term(0, 1)};
    }
    case GLSLstd450FaceForward: {
      const Value faces = b.less(dot(b, arguments[2], y), b.bits(0));
      return per_component({x}, [&](const Vec4& v) { return b.select(faces, v[0], b.neg(v[0])); });
    }
    case GLSLstd450Reflect:
      return difference(b, x, scaled(b, y, b.mul(dot(b, y, x), b.constant(2))));
    case GLSLstd450Refract: return refracted(b, x, y, arguments[2][0]);
    case GLSLstd450Determinant: return {determinant(b, x)};
    case GLSLstd450MatrixInverse: return inverse(b, x);
    default:
      return per_component(
          arguments, [&](const Vec4& v) { return scalar_function(b, function, v[0], v[1], v[2]); });
  }
}

}  // namespace glreel::software::shader::glsl
