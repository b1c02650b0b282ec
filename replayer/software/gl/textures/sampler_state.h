#pragma once

// The parameters that textures and sampler objects have in common. GL 4.6, table 23.18.

#include <array>
#include <optional>

#include "replayer/software/gl/context/state_value.h"
#include "replayer/software/raster/texture.h"

namespace glreel::software::gl {

// The argument of any of the glTexParameter* and glSamplerParameter* calls.
class ParameterValue {
 public:
  static ParameterValue from_float(GLfloat value) { return {&value, 1}; }
  static ParameterValue from_int(GLint value) { return {&value, 1, false}; }
  static ParameterValue from_floats(GLenum name, const GLfloat* values);
  static ParameterValue from_ints(GLenum name, const GLint* values);
  // The I forms, which leave a border colour as integers.
  static ParameterValue from_words(GLenum name, const void* values);

  bool has_four() const { return count_ == 4; }
  float as_float() const { return static_cast<float>(values_[0]); }
  int as_int(int index = 0) const;
  GLenum as_enum(int index = 0) const { return as_int(index); }
  const raster::Texel& as_color() const { return color_; }

 private:
  ParameterValue(const GLfloat* values, int count);
  ParameterValue(const GLint* values, int count, bool raw_color);

  int count_;
  std::array<double, 4> values_{};
  raster::Texel color_{};
};

struct SamplerState {
  raster::Sampler sampler{.mag_filter = raster::Filter::kLinear,
                          .min_filter = raster::Filter::kNearest,
                          .mip_filter = raster::MipFilter::kLinear};
  bool decode_srgb = true;

  // Empty if the name is not that of a sampler parameter.
  std::optional<GlError> set(GLenum name, const ParameterValue& value);
  bool get(GLenum name, StateValue& value) const;
};

struct SamplerObject {
  GLuint name = 0;
  SamplerState state;
};

}  // namespace glreel::software::gl
