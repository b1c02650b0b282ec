#include "replayer/software/gl/context/parameters.h"

namespace glreel::software::gl {

Parameters Parameters::as_fixed() const {
  Parameters fixed = *this;
  fixed.kind_ = Kind::kFixed;
  return fixed;
}

double Parameters::raw(int index) const {
  if (array_ == nullptr) return scalar_;
  if (kind_ == Kind::kFloat) return static_cast<const GLfloat*>(array_)[index];
  if (kind_ == Kind::kDouble) return static_cast<const GLdouble*>(array_)[index];
  return static_cast<const GLint*>(array_)[index];
}

float Parameters::number(int index) const {
  return static_cast<float>(kind_ == Kind::kFixed ? raw(index) / 65536 : raw(index));
}

GLenum Parameters::enumerant() const {
  const double value = raw(0);
  return value >= 0 && value <= INT32_MAX ? static_cast<GLenum>(value) : ~0U;
}

GlError Parameters::choose(std::initializer_list<GLenum> allowed, GLenum& chosen) const {
  for (const GLenum candidate : allowed) {
    if (candidate != enumerant()) continue;
    chosen = candidate;
    return GlError::kNone;
  }
  return GlError::kInvalidEnum;
}

Vec4 Parameters::vector(int count) const {
  Vec4 result{};
  for (int i = 0; i < count; ++i) result[i] = number(i);
  return result;
}

Vec4 Parameters::color() const {
  if (kind_ != Kind::kInteger) return vector();
  Vec4 result{};
  for (int i = 0; i < 4; ++i) result[i] = static_cast<float>((2 * raw(i) + 1) / UINT32_MAX);
  return result;
}

GlError Results::set_vector(const Vec4& vector) const {
  return set(vector[0], vector[1], vector[2], vector[3]);
}

GlError Results::set_color(const Vec4& color) const {
  StateValue value;
  value.set_normalized(color);
  return store(value);
}

}  // namespace glreel::software::gl
