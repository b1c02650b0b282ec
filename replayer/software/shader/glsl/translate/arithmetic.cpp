// Operators, conversions and derivatives. GLSL 4.60, 5.9 and 5.10. Matrices are runs of columns.

#include "replayer/software/shader/glsl/spirv.h"
#include "replayer/software/shader/glsl/translate/operations.h"

namespace glreel::software::shader::glsl {
namespace {

struct DirectOp {
  SpvOp opcode;
  Op op;
  bool swapped = false;
};

constexpr DirectOp kDirectOps[] = {
    {SpvOpFMul, Op::kFMul},
    {SpvOpFAdd, Op::kFAdd},
    {SpvOpFSub, Op::kFSub},
    {SpvOpFDiv, Op::kFDiv},
    {SpvOpVectorTimesScalar, Op::kFMul},
    {SpvOpMatrixTimesScalar, Op::kFMul},
    {SpvOpFNegate, Op::kFNeg},
    {SpvOpSelect, Op::kSelect},
    {SpvOpConvertFToU, Op::kFToU},
    {SpvOpConvertFToS, Op::kFToI},
    {SpvOpConvertSToF, Op::kIToF},
    {SpvOpConvertUToF, Op::kUToF},
    {SpvOpIAdd, Op::kIAdd},
    {SpvOpISub, Op::kISub},
    {SpvOpIMul, Op::kIMul},
    {SpvOpUDiv, Op::kUDiv},
    {SpvOpSDiv, Op::kIDiv},
    {SpvOpUMod, Op::kURem},
    {SpvOpSMod, Op::kIRem},  // GLSL leaves negative operands open.
    {SpvOpLogicalEqual, Op::kIEq},
    {SpvOpLogicalNotEqual, Op::kXor},
    {SpvOpLogicalOr, Op::kOr},
    {SpvOpLogicalAnd, Op::kAnd},
    {SpvOpIEqual, Op::kIEq},
    {SpvOpINotEqual, Op::kINe},
    {SpvOpULessThan, Op::kULt},
    {SpvOpULessThanEqual, Op::kULe},
    {SpvOpUGreaterThan, Op::kULt, true},
    {SpvOpUGreaterThanEqual, Op::kULe, true},
    {SpvOpSLessThan, Op::kILt},
    {SpvOpSLessThanEqual, Op::kILe},
    {SpvOpSGreaterThan, Op::kILt, true},
    {SpvOpSGreaterThanEqual, Op::kILe, true},
    {SpvOpFOrdEqual, Op::kFEq},
    {SpvOpFUnordNotEqual, Op::kFNe},
    {SpvOpFOrdNotEqual, Op::kFNe},
    {SpvOpFOrdLessThan, Op::kFLt},
    {SpvOpFOrdLessThanEqual, Op::kFLe},
    {SpvOpFOrdGreaterThan, Op::kFLt, true},
    {SpvOpFOrdGreaterThanEqual, Op::kFLe, true},
    {SpvOpShiftRightLogical, Op::kShrLogical},
    {SpvOpShiftRightArithmetic, Op::kShrArithmetic},
    {SpvOpShiftLeftLogical, Op::kShl},
    {SpvOpBitwiseOr, Op::kOr},
    {SpvOpBitwiseXor, Op::kXor},
    {SpvOpBitwiseAnd, Op::kAnd},
    {SpvOpDPdx, Op::kDdx},
    {SpvOpDPdxFine, Op::kDdx},
    {SpvOpDPdxCoarse, Op::kDdx},
    {SpvOpDPdy, Op::kDdy},
    {SpvOpDPdyFine, Op::kDdy},
    {SpvOpDPdyCoarse, Op::kDdy},
};

Value derived_op(Builder& b, uint32_t opcode, Value x, Value y) {
  constexpr uint32_t kInfinityBits = 0x7f800000;
  switch (opcode) {
    case SpvOpBitcast: return x;
    case SpvOpSNegate: return b.op(Op::kISub, b.bits(0), x);
    case SpvOpNot:
    case SpvOpLogicalNot: return b.bit_not(x);
    case SpvOpFMod: return b.sub(x, b.mul(y, b.op(Op::kFloor, b.div(x, y))));
    case SpvOpIsNan: return b.op(Op::kFNe, x, x);
    case SpvOpIsInf: return b.op(Op::kIEq, b.abs(x), b.bits(kInfinityBits));
    case SpvOpFwidth:
    case SpvOpFwidthFine:
    case SpvOpFwidthCoarse: return b.add(b.abs(b.op(Op::kDdx, x)), b.abs(b.op(Op::kDdy, x)));
    default: return {};
  }
}

// `left` has `rows` rows, and as many columns as `right` has rows. Sums run from the first column.
Values matrix_product(Builder& b, const Values& left, size_t rows, const Values& right) {
  const size_t inner = left.size() / rows;
  Values product;
  for (size_t column = 0; column < right.size() / inner; ++column) {
    for (size_t row = 0; row < rows; ++row) {
      Value sum = b.mul(left[row], right[column * inner]);
      for (size_t k = 1; k < inner; ++k) {
        sum = b.add(sum, b.mul(left[k * rows + row], right[column * inner + k]));
      }
      product.push_back(sum);
    }
  }
  return product;
}

Values transposed(const Values& matrix, size_t rows) {
  Values result;
  for (size_t row = 0; row < rows; ++row) {
    for (size_t at = row; at < matrix.size(); at += rows) result.push_back(matrix[at]);
  }
  return result;
}

Value reduced(Builder& b, Op op, const Values& values) {
  Value result = values[0];
  for (size_t i = 1; i < values.size(); ++i) result = b.op(op, result, values[i]);
  return result;
}

}  // namespace

Value dot(Builder& b, const Values& x, const Values& y) { return matrix_product(b, x, 1, y)[0]; }

Values arithmetic(Builder& b, uint32_t opcode, const std::vector<Values>& arguments,
                  const Type& type) {
  for (const DirectOp& direct : kDirectOps) {
    if (direct.opcode != opcode) continue;
    return per_component(arguments, [&](const Vec4& v) {
      return direct.swapped ? b.op(direct.op, v[1], v[0]) : b.op(direct.op, v[0], v[1], v[2]);
    });
  }
  const Values& first = arguments[0];
  switch (opcode) {
    case SpvOpDot:
    case SpvOpVectorTimesMatrix: return matrix_product(b, first, 1, arguments[1]);
    case SpvOpOuterProduct:
    case SpvOpMatrixTimesVector:
    case SpvOpMatrixTimesMatrix: return matrix_product(b, first, type.rows(), arguments[1]);
    case SpvOpTranspose: return transposed(first, type.rows());
    case SpvOpAny: return {reduced(b, Op::kOr, first)};
    case SpvOpAll: return {reduced(b, Op::kAnd, first)};
    default:
      return per_component(arguments,
                           [&](const Vec4& v) { return derived_op(b, opcode, v[0], v[1]); });
  }
}

}  // namespace glreel::software::shader::glsl
