#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <type_traits>

#include "replayer/software/gl/context/gl_error.h"

namespace glreel::software::gl {

// The answer to a state query, before it is converted to the type that the caller asked for.
// GL 4.6, 2.2.2. The setters return true, for `case GL_DEPTH_FUNC: return value.set(function);`
class StateValue {
 public:
  static constexpr size_t kCapacity = 64;

  // Numbers, booleans and enums. Integer queries round floats to the nearest.
  template <typename... T>
  bool set(T... values) {
    return assign({static_cast<double>(values)...});
  }
  template <typename Range>
  bool set_all(const Range& values) {
    size_ = 0;
    for (const auto value : values) values_[size_++] = static_cast<double>(value);
    return true;
  }
  // Colours, normals and depths: integer queries map [-1, 1] to the whole range of the type.
  template <typename Range>
  bool set_normalized(const Range& values) {
    normalized_ = true;
    return set_all(values);
  }
  // The name is known but cannot be answered, as with an index out of range.
  bool fail(GlError error) {
    error_ = error;
    return true;
  }

  double operator[](size_t index) const { return values_[index]; }

  // Each writes all the values, or returns the error and writes none.
  GlError store(GLboolean* out) const;
  GlError store(GLint* out) const;
  GlError store(GLuint* out) const;
  GlError store(GLint64* out) const;
  GlError store(GLfloat* out) const;
  GlError store(GLdouble* out) const;

 private:
  bool assign(std::initializer_list<double> values);

  std::array<double, kCapacity> values_;
  size_t size_ = 0;
  bool normalized_ = false;
  GlError error_ = GlError::kNone;
};

}  // namespace glreel::software::gl
