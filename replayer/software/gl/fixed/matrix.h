#pragma once

// 4 by 4 matrices in single precision, summed in a fixed order so that every machine agrees.

#include <array>

#include "replayer/software/gl/context/parameters.h"

namespace glreel::software::gl {

// Column by column, as GL stores them: row r of column c is element 4 * c + r.
using Matrix = std::array<float, 16>;

constexpr Matrix kIdentity{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

Matrix multiply(const Matrix& a, const Matrix& b);
Vec4 multiply(const Matrix& matrix, const Vec4& column);
Matrix transposed(const Matrix& matrix);
// The identity, if the matrix has no inverse.
Matrix inverted(const Matrix& matrix);

// The first three components at length 1, or all 0; the fourth is 0.
Vec4 normalized(const Vec4& vector);

}  // namespace glreel::software::gl
