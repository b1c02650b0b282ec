#pragma once

// Calls such as glLight and glFog come in many forms that differ only in how values are passed.
// These types convert from each form, so that one function serves them all.

#include <array>
#include <type_traits>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/context/state_value.h"

namespace glreel::software::gl {

using Vec4 = std::array<float, 4>;

// Clamps to [0, 1]; NaN gives 0.
constexpr float saturate(double value) {
  return value > 0 ? static_cast<float>(value < 1 ? value : 1) : 0;
}
constexpr Vec4 saturate(const Vec4& color) {
  return {saturate(color[0]), saturate(color[1]), saturate(color[2]), saturate(color[3])};
}

constexpr float from_fixed(GLfixed value) { return static_cast<float>(value) / 65536; }

// One value or an array. Read an array only as far as the parameter's name says that it goes.
class Parameters {
 public:
  Parameters(GLint value) : kind_(Kind::kInteger), scalar_(value) {}
  Parameters(GLfloat value) : kind_(Kind::kFloat), scalar_(value) {}
  Parameters(GLdouble value) : kind_(Kind::kDouble), scalar_(value) {}
  Parameters(const GLint* values) : kind_(Kind::kInteger), array_(values) {}
  Parameters(const GLfloat* values) : kind_(Kind::kFloat), array_(values) {}
  Parameters(const GLdouble* values) : kind_(Kind::kDouble), array_(values) {}

  // The same integers, meant as 16.16 fixed point.
  Parameters as_fixed() const;

  bool is_array() const { return array_ != nullptr; }
  float number(int index = 0) const;
  GLenum enumerant() const;
  // Stores the enum if it is one of those allowed.
  GlError choose(std::initializer_list<GLenum> allowed, GLenum& chosen) const;
  Vec4 vector(int count = 4) const;  // The rest is 0.
  Vec4 color() const;                // Integers map to [-1, 1].

 private:
  enum class Kind : uint8_t { kInteger, kFloat, kDouble, kFixed };

  double raw(int index) const;

  Kind kind_;
  double scalar_ = 0;
  const void* array_ = nullptr;
};

// Where the answer of a query goes.
class Results {
 public:
  template <typename T>
  Results(T* out)
      : out_(out),
        store_([](const StateValue& value, void* to) { return value.store(static_cast<T*>(to)); }) {
  }

  GlError store(const StateValue& value) const { return store_(value, out_); }
  template <typename... T>
  GlError set(T... values) const {
    StateValue value;
    value.set(values...);
    return store(value);
  }
  GlError set_vector(const Vec4& vector) const;
  GlError set_color(const Vec4& color) const;

 private:
  void* out_;
  GlError (*store_)(const StateValue&, void*);
};

// The fixed-point form of a call, for GLES 1.1: `listed<kFixedForm<translate>>(gl.glTranslatex)`.
// Every GLfixed argument is converted; enums and other unsigned arguments pass unchanged.
template <auto kFunction>
struct FixedForm {
  static float convert(GLfixed value) { return from_fixed(value); }
  static GLenum convert(GLenum value) { return value; }
  static GLboolean convert(GLboolean value) { return value; }

  template <typename... Args>
  auto operator()(Context& context, Args... args) const {
    return kFunction(context, convert(args)...);
  }
};
template <auto kFunction>
constexpr FixedForm<kFunction> kFixedForm;

// The same for a call that ends in Parameters, where an enum is passed without scaling.
template <auto kFunction>
struct FixedParameters {
  GlError operator()(Context& context, GLenum name, Parameters values) const {
    return kFunction(context, name, values.as_fixed());
  }
  GlError operator()(Context& context, GLenum target, GLenum name, Parameters values) const {
    return kFunction(context, target, name, values.as_fixed());
  }
};
template <auto kFunction>
constexpr FixedParameters<kFunction> kFixedParameters;

}  // namespace glreel::software::gl
