#include "replayer/software/gl/textures/sampler_state.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace glreel::software::gl {
namespace {

// In the order of raster::Wrap.
constexpr GLenum kWrapModes[] = {GL_REPEAT,
                                 GL_MIRRORED_REPEAT,
                                 GL_CLAMP_TO_EDGE,
                                 GL_CLAMP_TO_BORDER,
                                 GL_CLAMP,
                                 GL_MIRROR_CLAMP_TO_EDGE,
                                 GL_MIRROR_CLAMP_TO_BORDER_EXT,
                                 GL_MIRROR_CLAMP_EXT};
// At twice the raster::MipFilter plus the raster::Filter.
constexpr GLenum kFilters[] = {GL_NEAREST,
                               GL_LINEAR,
                               GL_NEAREST_MIPMAP_NEAREST,
                               GL_LINEAR_MIPMAP_NEAREST,
                               GL_NEAREST_MIPMAP_LINEAR,
                               GL_LINEAR_MIPMAP_LINEAR};
constexpr GLenum kCompareModes[] = {GL_NONE, GL_COMPARE_REF_TO_TEXTURE};
constexpr GLenum kCompareFunctions[] = {GL_NEVER,   GL_LESS,     GL_EQUAL,  GL_LEQUAL,
                                        GL_GREATER, GL_NOTEQUAL, GL_GEQUAL, GL_ALWAYS};
constexpr GLenum kSrgbDecodes[] = {GL_SKIP_DECODE_EXT, GL_DECODE_EXT};

// Sets `field` to the place of `value` among the choices.
template <typename T>
GlError choose(std::span<const GLenum> choices, GLenum value, T& field) {
  const auto found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end()) return GlError::kInvalidEnum;
  field = static_cast<T>(found - choices.begin());
  return GlError::kNone;
}

int parameter_count(GLenum name) {
  const bool four = name == GL_TEXTURE_BORDER_COLOR || name == GL_TEXTURE_SWIZZLE_RGBA ||
                    name == GL_TEXTURE_CROP_RECT_OES;
  return four ? 4 : 1;
}

GlError set_min_filter(raster::Sampler& sampler, GLenum filter) {
  int index = 0;
  if (const GlError error = choose(kFilters, filter, index); failed(error)) return error;
  sampler.min_filter = static_cast<raster::Filter>(index % 2);
  sampler.mip_filter = static_cast<raster::MipFilter>(index / 2);
  return GlError::kNone;
}

}  // namespace

ParameterValue::ParameterValue(const GLfloat* values, int count) : count_(count) {
  for (int i = 0; i < count; ++i) {
    values_[i] = values[i];
    color_[i] = std::bit_cast<uint32_t>(values[i]);
  }
}

ParameterValue::ParameterValue(const GLint* values, int count, bool raw_color) : count_(count) {
  for (int i = 0; i < count; ++i) {
    values_[i] = values[i];
    const auto normalized = static_cast<float>(std::max(values_[i] / 0x7fffffff, -1.0));
    color_[i] = raw_color ? values[i] : std::bit_cast<uint32_t>(normalized);
  }
}

ParameterValue ParameterValue::from_floats(GLenum name, const GLfloat* values) {
  return {values, parameter_count(name)};
}

ParameterValue ParameterValue::from_ints(GLenum name, const GLint* values) {
  return {values, parameter_count(name), false};
}

ParameterValue ParameterValue::from_words(GLenum name, const void* values) {
  return {static_cast<const GLint*>(values), parameter_count(name), true};
}

int ParameterValue::as_int(int index) const {
  const double value = std::round(values_[index]);
  return value > -0x1p31 ? static_cast<int>(std::min(value, 0x1p31 - 1)) : INT32_MIN;
}

std::optional<GlError> SamplerState::set(GLenum name, const ParameterValue& value) {
  switch (name) {
    case GL_TEXTURE_MIN_FILTER: return set_min_filter(sampler, value.as_enum());
    case GL_TEXTURE_MAG_FILTER: return choose({kFilters, 2}, value.as_enum(), sampler.mag_filter);
    case GL_TEXTURE_WRAP_S: return choose(kWrapModes, value.as_enum(), sampler.wrap[0]);
    case GL_TEXTURE_WRAP_T: return choose(kWrapModes, value.as_enum(), sampler.wrap[1]);
    case GL_TEXTURE_WRAP_R: return choose(kWrapModes, value.as_enum(), sampler.wrap[2]);
    case GL_TEXTURE_COMPARE_MODE:
      return choose(kCompareModes, value.as_enum(), sampler.compare_enabled);
    case GL_TEXTURE_COMPARE_FUNC:
      return choose(kCompareFunctions, value.as_enum(), sampler.compare);
    case GL_TEXTURE_SRGB_DECODE_EXT: return choose(kSrgbDecodes, value.as_enum(), decode_srgb);
    case GL_TEXTURE_MIN_LOD: sampler.min_lod = value.as_float(); break;
    case GL_TEXTURE_MAX_LOD: sampler.max_lod = value.as_float(); break;
    case GL_TEXTURE_LOD_BIAS: sampler.lod_bias = value.as_float(); break;
    case GL_TEXTURE_CUBE_MAP_SEAMLESS: sampler.seamless_cube = value.as_int() != 0; break;
    case GL_TEXTURE_MAX_ANISOTROPY:
      if (!(value.as_float() >= 1)) return GlError::kInvalidValue;
      sampler.max_anisotropy = std::min(value.as_float(), raster::kMaxAnisotropy);
      break;
    case GL_TEXTURE_BORDER_COLOR:
      if (!value.has_four()) return GlError::kInvalidEnum;
      sampler.border = value.as_color();
      break;
    default: return std::nullopt;
  }
  return GlError::kNone;
}

bool SamplerState::get(GLenum name, StateValue& value) const {
  const auto index = [](auto choice) { return static_cast<int>(choice); };
  switch (name) {
    case GL_TEXTURE_MIN_FILTER:
      return value.set(kFilters[2 * index(sampler.mip_filter) + index(sampler.min_filter)]);
    case GL_TEXTURE_MAG_FILTER: return value.set(kFilters[index(sampler.mag_filter)]);
    case GL_TEXTURE_WRAP_S: return value.set(kWrapModes[index(sampler.wrap[0])]);
    case GL_TEXTURE_WRAP_T: return value.set(kWrapModes[index(sampler.wrap[1])]);
    case GL_TEXTURE_WRAP_R: return value.set(kWrapModes[index(sampler.wrap[2])]);
    case GL_TEXTURE_COMPARE_MODE: return value.set(kCompareModes[index(sampler.compare_enabled)]);
    case GL_TEXTURE_COMPARE_FUNC: return value.set(kCompareFunctions[index(sampler.compare)]);
    case GL_TEXTURE_SRGB_DECODE_EXT: return value.set(kSrgbDecodes[index(decode_srgb)]);
    case GL_TEXTURE_MIN_LOD: return value.set(sampler.min_lod);
    case GL_TEXTURE_MAX_LOD: return value.set(sampler.max_lod);
    case GL_TEXTURE_LOD_BIAS: return value.set(sampler.lod_bias);
    case GL_TEXTURE_CUBE_MAP_SEAMLESS: return value.set(sampler.seamless_cube);
    case GL_TEXTURE_MAX_ANISOTROPY: return value.set(sampler.max_anisotropy);
    case GL_TEXTURE_BORDER_COLOR: return value.set_normalized(raster::to_color(sampler.border));
    default: return false;
  }
}

}  // namespace glreel::software::gl
