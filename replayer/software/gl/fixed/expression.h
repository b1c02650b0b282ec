#pragma once

// Arithmetic on IR values in the usual notation, so that generators read like the specification.

#include <array>
#include <cstddef>

#include "replayer/software/shader/builder.h"
#include "replayer/software/shader/functions.h"

namespace glreel::software::gl {

struct Real {
  shader::Builder* builder = nullptr;
  shader::Value value;

  Real with(shader::Value other) const { return {builder, other}; }
  Real constant(float number) const { return with(builder->constant(number)); }
};
using Real4 = std::array<Real, 4>;

inline Real operator+(Real a, Real b) { return a.with(a.builder->add(a.value, b.value)); }
inline Real operator-(Real a, Real b) { return a.with(a.builder->sub(a.value, b.value)); }
inline Real operator*(Real a, Real b) { return a.with(a.builder->mul(a.value, b.value)); }
inline Real operator/(Real a, Real b) { return a.with(a.builder->div(a.value, b.value)); }
inline Real operator-(Real a) { return a.with(a.builder->neg(a.value)); }
inline Real operator+(Real a, float b) { return a + a.constant(b); }
inline Real operator-(Real a, float b) { return a - a.constant(b); }
inline Real operator*(Real a, float b) { return a * a.constant(b); }
inline Real operator-(float a, Real b) { return b.constant(a) - b; }
inline Real operator/(float a, Real b) { return b.constant(a) / b; }

inline Real absolute(Real a) { return a.with(a.builder->abs(a.value)); }
inline Real square_root(Real a) { return a.with(a.builder->sqrt(a.value)); }
inline Real saturate(Real a) { return a.with(a.builder->saturate(a.value)); }
inline Real non_negative(Real a) { return a.with(a.builder->max(a.constant(0).value, a.value)); }
inline Real power(Real a, Real b) { return a.with(shader::pow(*a.builder, a.value, b.value)); }
inline Real exponential(Real a) { return a.with(shader::exp(*a.builder, a.value)); }
inline Real mix(Real from, Real to, Real share) { return from + (to - from) * share; }
// `a < b ? value : 0`
inline Real if_less(Real a, Real b, Real value) {
  return a.with(
      a.builder->select(a.builder->less(a.value, b.value), value.value, a.constant(0).value));
}

// These ignore the fourth component.
inline Real dot3(const Real4& a, const Real4& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Real4 scaled3(const Real4& a, Real factor) {
  return {a[0] * factor, a[1] * factor, a[2] * factor, a[3]};
}
inline Real4 difference3(const Real4& a, const Real4& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3]};
}
// A vector of no length stays as it is.
inline Real4 unit3(const Real4& a) {
  const Real squared = dot3(a, a);
  return scaled3(a, if_less(squared.constant(0), squared, 1 / square_root(squared)));
}

inline Real dot4(const Real4& a, const Real4& b) { return dot3(a, b) + a[3] * b[3]; }

// A program being written. Uniforms are named by their offset in bytes, for offsetof.
class Generator {
 public:
  explicit Generator(shader::Stage stage) : builder_(stage) {}

  shader::Builder& builder() { return builder_; }
  Real real(shader::Value value) { return {&builder_, value}; }
  Real constant(float value) { return real(builder_.constant(value)); }
  Real uniform(size_t offset, size_t index = 0) {
    return real(builder_.uniform(static_cast<uint32_t>(offset / sizeof(float) + index)));
  }
  Real4 uniform4(size_t offset) {
    return {uniform(offset, 0), uniform(offset, 1), uniform(offset, 2), uniform(offset, 3)};
  }
  Real4 input4(uint32_t slot, shader::Interpolation how = shader::Interpolation::kSmooth) {
    Real4 values;
    for (uint32_t i = 0; i < 4; ++i) values[i] = real(builder_.input(slot + i, how));
    return values;
  }
  Real4 attribute(unsigned index) { return input4(4 * index); }
  void output(uint32_t slot, Real value) { builder_.store_output(slot, value.value); }
  void output(uint32_t slot, const Real4& values, uint32_t count = 4) {
    for (uint32_t i = 0; i < count; ++i) output(slot + i, values[i]);
  }

 private:
  shader::Builder builder_;
};

}  // namespace glreel::software::gl
