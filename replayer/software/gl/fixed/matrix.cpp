#include "replayer/software/gl/fixed/matrix.h"

#include <bit>
#include <cmath>
#include <utility>

namespace glreel::software::gl {

Vec4 multiply(const Matrix& matrix, const Vec4& column) {
  Vec4 result;
  for (int row = 0; row < 4; ++row) {
    result[row] = matrix[row] * column[0] + matrix[4 + row] * column[1] +
                  matrix[8 + row] * column[2] + matrix[12 + row] * column[3];
  }
  return result;
}

Matrix multiply(const Matrix& a, const Matrix& b) {
  const auto columns = std::bit_cast<std::array<Vec4, 4>>(b);
  return std::bit_cast<Matrix>(std::array{multiply(a, columns[0]), multiply(a, columns[1]),
                                          multiply(a, columns[2]), multiply(a, columns[3])});
}

Matrix transposed(const Matrix& matrix) {
  Matrix result;
  for (int i = 0; i < 16; ++i) result[i] = matrix[i % 4 * 4 + i / 4];
  return result;
}

// Gauss-Jordan elimination with partial pivoting. Each line is a column of the matrix beside one of
// the identity, which inverts the transpose and so leaves the result in columns too.
Matrix inverted(const Matrix& matrix) {
  std::array<std::array<double, 8>, 4> lines{};
  for (int i = 0; i < 16; ++i) {
    lines[i / 4][i % 4] = matrix[i];
    lines[i / 4][4 + i % 4] = kIdentity[i];
  }
  for (int step = 0; step < 4; ++step) {
    for (int line = step + 1; line < 4; ++line) {
      if (std::abs(lines[line][step]) > std::abs(lines[step][step]))
        std::swap(lines[line], lines[step]);
    }
    if (lines[step][step] == 0) return kIdentity;
    const double scale = 1 / lines[step][step];
    for (double& value : lines[step]) value *= scale;
    for (int line = 0; line < 4; ++line) {
      const double factor = lines[line][step];
      if (line == step || factor == 0) continue;
      for (int i = 0; i < 8; ++i) lines[line][i] -= factor * lines[step][i];
    }
  }
  Matrix result;
  for (int i = 0; i < 16; ++i) result[i] = static_cast<float>(lines[i / 4][4 + i % 4]);
  return result;
}

Vec4 normalized(const Vec4& vector) {
  const auto [x, y, z, w] = vector;
  const float length = std::sqrt(x * x + y * y + z * z);
  return length > 0 ? Vec4{x / length, y / length, z / length, 0} : Vec4{};
}

}  // namespace glreel::software::gl
