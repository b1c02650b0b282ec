#include "replayer/software/gl/context/state_value.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace glreel::software::gl {
namespace {

constexpr double kIntMax = std::numeric_limits<GLint>::max();

GLint64 nearest_integer(double value, bool normalized) {
  constexpr double kLimit = 0x1p63 - 1024;  // The largest double that a GLint64 holds.
  if (std::isnan(value)) return 0;
  if (normalized) return static_cast<GLint64>(std::clamp(value, -1.0, 1.0) * kIntMax);
  return std::llround(std::clamp(value, -kLimit, kLimit));
}

}  // namespace

bool StateValue::assign(std::initializer_list<double> values) { return set_all(values); }

GlError StateValue::store(GLboolean* out) const {
  for (size_t i = 0; i < size_; ++i) out[i] = values_[i] != 0 ? GL_TRUE : GL_FALSE;
  return error_;
}

GlError StateValue::store(GLint* out) const {
  for (size_t i = 0; i < size_; ++i) {
    const GLint64 value = nearest_integer(values_[i], normalized_);
    out[i] = static_cast<GLint>(std::clamp<GLint64>(value, INT32_MIN, INT32_MAX));
  }
  return error_;
}

GlError StateValue::store(GLuint* out) const {
  for (size_t i = 0; i < size_; ++i) {
    out[i] = static_cast<GLuint>(nearest_integer(values_[i], normalized_));
  }
  return error_;
}

GlError StateValue::store(GLint64* out) const {
  for (size_t i = 0; i < size_; ++i) out[i] = nearest_integer(values_[i], normalized_);
  return error_;
}

GlError StateValue::store(GLfloat* out) const {
  for (size_t i = 0; i < size_; ++i) out[i] = static_cast<GLfloat>(values_[i]);
  return error_;
}

GlError StateValue::store(GLdouble* out) const {
  std::copy_n(values_.begin(), size_, out);
  return error_;
}

}  // namespace glreel::software::gl
