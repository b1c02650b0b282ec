// GL 4.6, 8.10 and 8.11.2.

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {
namespace {

// In the order of raster::Swizzle.
constexpr GLenum kSwizzleNames[] = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE};

GlError set_swizzles(Swizzles& swizzle, int first, int count, const ParameterValue& value) {
  Swizzles result = swizzle;
  for (int i = 0; i < count; ++i) {
    const GLenum* found =
        std::find(std::begin(kSwizzleNames), std::end(kSwizzleNames), value.as_enum(i));
    if (found == std::end(kSwizzleNames)) return GlError::kInvalidEnum;
    result[first + i] = static_cast<raster::Swizzle>(found - kSwizzleNames);
  }
  swizzle = result;
  return GlError::kNone;
}

GlError set_one_of(GLenum& field, GLenum value, std::initializer_list<GLenum> allowed) {
  if (std::count(allowed.begin(), allowed.end(), value) == 0) return GlError::kInvalidEnum;
  field = value;
  return GlError::kNone;
}

GlError set_own_parameter(Texture& texture, GLenum name, const ParameterValue& value) {
  TextureParameters& parameters = texture.parameters;
  switch (name) {
    case GL_TEXTURE_BASE_LEVEL:
      if (value.as_int() < 0) return GlError::kInvalidValue;
      if (value.as_int() > 0 && texture.target.levels == 1) return GlError::kInvalidOperation;
      parameters.base_level = value.as_int();
      break;
    case GL_TEXTURE_MAX_LEVEL:
      if (value.as_int() < 0) return GlError::kInvalidValue;
      parameters.max_level = value.as_int();
      break;
    case GL_TEXTURE_SWIZZLE_R:
    case GL_TEXTURE_SWIZZLE_G:
    case GL_TEXTURE_SWIZZLE_B:
    case GL_TEXTURE_SWIZZLE_A:
      return set_swizzles(parameters.swizzle, name - GL_TEXTURE_SWIZZLE_R, 1, value);
    case GL_TEXTURE_SWIZZLE_RGBA:
      if (!value.has_four()) return GlError::kInvalidEnum;
      return set_swizzles(parameters.swizzle, 0, 4, value);
    case GL_DEPTH_TEXTURE_MODE:
      return set_one_of(parameters.depth_mode, value.as_enum(),
                        {GL_LUMINANCE, GL_INTENSITY, GL_ALPHA, GL_RED});
    case GL_DEPTH_STENCIL_TEXTURE_MODE:
      return set_one_of(parameters.depth_stencil_mode, value.as_enum(),
                        {GL_DEPTH_COMPONENT, GL_STENCIL_INDEX});
    case GL_GENERATE_MIPMAP: parameters.generate_mipmap = value.as_int() != 0; break;
    case GL_TEXTURE_PRIORITY: parameters.priority = std::clamp(value.as_float(), 0.0F, 1.0F); break;
    case GL_TEXTURE_CROP_RECT_OES:
      for (int i = 0; i < 4; ++i) parameters.crop[i] = value.as_int(i);
      break;
    default: return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

// A rectangle texture has no mipmaps and does not repeat.
bool suits_rectangle(const raster::Sampler& sampler) {
  const auto clamps = [](raster::Wrap wrap) {
    return wrap >= raster::Wrap::kClampToEdge && wrap <= raster::Wrap::kClamp;
  };
  return sampler.mip_filter == raster::MipFilter::kNone &&
         std::all_of(sampler.wrap.begin(), sampler.wrap.end(), clamps);
}

// Parameters that later APIs have removed. Programs still set them, and must get no effect.
bool is_removed_parameter(const Context& context, GLenum name) {
  if (name == GL_GENERATE_MIPMAP) return !context.has_fixed_function();
  return context.api() != Api::kCompatibility &&
         (name == GL_DEPTH_TEXTURE_MODE || name == GL_TEXTURE_PRIORITY);
}

GlError set_texture_parameter(Context& context, const TextureCall& call, GLenum name,
                              const ParameterValue& value) {
  Texture& texture = *call.texture;
  const TextureKind kind = texture.target.kind;
  if (!call.is_whole_texture() || kind == TextureKind::kBuffer) return call.wrong_target();
  if (is_removed_parameter(context, name)) return GlError::kInvalidEnum;
  if (name == GL_TEXTURE_REDUCTION_MODE_ARB && value.as_enum() != GL_WEIGHTED_AVERAGE_ARB) {
    return context.unsupported("minimum and maximum texture filters");
  }
  if (name == GL_DEPTH_TEXTURE_MODE && context.api() != Api::kCompatibility) {
    return GlError::kInvalidEnum;
  }
  SamplerState sampling = texture.parameters.sampling;
  const std::optional<GlError> error = sampling.set(name, value);
  if (!error) {
    texture.changed();
    return set_own_parameter(texture, name, value);
  }
  if (texture.target.is_multisample()) return call.wrong_target();
  if (kind == TextureKind::kRectangle && !suits_rectangle(sampling.sampler)) {
    return GlError::kInvalidEnum;
  }
  texture.parameters.sampling = sampling;
  return *error;
}

GlError tex_parameter_f(Context& context, const TextureCall& call, GLenum name, GLfloat value) {
  return set_texture_parameter(context, call, name, ParameterValue::from_float(value));
}

GlError tex_parameter_i(Context& context, const TextureCall& call, GLenum name, GLint value) {
  return set_texture_parameter(context, call, name, ParameterValue::from_int(value));
}

GlError tex_parameter_fv(Context& context, const TextureCall& call, GLenum name,
                         const GLfloat* values) {
  return set_texture_parameter(context, call, name, ParameterValue::from_floats(name, values));
}

GlError tex_parameter_iv(Context& context, const TextureCall& call, GLenum name,
                         const GLint* values) {
  return set_texture_parameter(context, call, name, ParameterValue::from_ints(name, values));
}

GlError tex_parameter_words(Context& context, const TextureCall& call, GLenum name,
                            const void* values) {
  return set_texture_parameter(context, call, name, ParameterValue::from_words(name, values));
}

// GLES 1.1's fixed-point forms pass enums and counts unscaled.
GlError tex_parameter_x(Context& context, const TextureCall& call, GLenum name, GLfixed value) {
  if (name != GL_TEXTURE_MAX_ANISOTROPY) return tex_parameter_i(context, call, name, value);
  return tex_parameter_f(context, call, name, static_cast<float>(value) / 65536);
}

GlError tex_parameter_xv(Context& context, const TextureCall& call, GLenum name,
                         const GLfixed* values) {
  if (name != GL_TEXTURE_CROP_RECT_OES) return tex_parameter_x(context, call, name, values[0]);
  const GLint crop[] = {values[0] >> 16, values[1] >> 16, values[2] >> 16, values[3] >> 16};
  return tex_parameter_iv(context, call, name, crop);
}

bool query_texture(const Texture& texture, GLenum name, StateValue& value) {
  const TextureParameters& parameters = texture.parameters;
  const auto swizzle = [&](GLenum i) {
    return kSwizzleNames[static_cast<int>(parameters.swizzle[i])];
  };
  switch (name) {
    case GL_TEXTURE_BASE_LEVEL: return value.set(parameters.base_level);
    case GL_TEXTURE_MAX_LEVEL: return value.set(parameters.max_level);
    case GL_TEXTURE_SWIZZLE_R:
    case GL_TEXTURE_SWIZZLE_G:
    case GL_TEXTURE_SWIZZLE_B:
    case GL_TEXTURE_SWIZZLE_A: return value.set(swizzle(name - GL_TEXTURE_SWIZZLE_R));
    case GL_TEXTURE_SWIZZLE_RGBA: return value.set(swizzle(0), swizzle(1), swizzle(2), swizzle(3));
    case GL_DEPTH_TEXTURE_MODE: return value.set(parameters.depth_mode);
    case GL_DEPTH_STENCIL_TEXTURE_MODE: return value.set(parameters.depth_stencil_mode);
    case GL_GENERATE_MIPMAP: return value.set(parameters.generate_mipmap);
    case GL_TEXTURE_PRIORITY: return value.set_normalized(std::array{parameters.priority});
    case GL_TEXTURE_RESIDENT: return value.set(true);
    case GL_TEXTURE_CROP_RECT_OES: return value.set_all(parameters.crop);
    case GL_TEXTURE_TARGET: return value.set(texture.target.name);
    case GL_TEXTURE_IMMUTABLE_FORMAT: return value.set(texture.is_immutable());
    case GL_TEXTURE_IMMUTABLE_LEVELS:
    case GL_TEXTURE_VIEW_NUM_LEVELS: return value.set(texture.range.levels);
    case GL_TEXTURE_VIEW_MIN_LEVEL: return value.set(texture.range.first_level);
    case GL_TEXTURE_VIEW_MIN_LAYER: return value.set(texture.range.first_layer);
    case GL_TEXTURE_VIEW_NUM_LAYERS: return value.set(texture.range.layers);
    default: return parameters.sampling.get(name, value);
  }
}

template <typename T>
GlError get_tex_parameter(Context& /*context*/, const TextureCall& call, GLenum name, T* out) {
  if (!call.is_whole_texture()) return call.wrong_target();
  StateValue value;
  return query_texture(*call.texture, name, value) ? value.store(out) : GlError::kInvalidEnum;
}

GlError get_tex_parameter_words(Context& context, const TextureCall& call, GLenum name, void* out) {
  if (name != GL_TEXTURE_BORDER_COLOR) {
    return get_tex_parameter(context, call, name, static_cast<GLint*>(out));
  }
  const raster::Texel& border = call.texture->parameters.sampling.sampler.border;
  std::memcpy(out, border.data(), sizeof border);
  return GlError::kNone;
}

void install_texture_parameters(format::FunctionTable& gl) {
  listed_forms<tex_parameter_f>(gl.glTexParameterf, gl.glTextureParameterf,
                                gl.glTextureParameterfEXT, gl.glMultiTexParameterfEXT);
  listed_forms<tex_parameter_i>(gl.glTexParameteri, gl.glTextureParameteri,
                                gl.glTextureParameteriEXT, gl.glMultiTexParameteriEXT);
  listed_forms<tex_parameter_fv>(gl.glTexParameterfv, gl.glTextureParameterfv,
                                 gl.glTextureParameterfvEXT, gl.glMultiTexParameterfvEXT);
  listed_forms<tex_parameter_iv>(gl.glTexParameteriv, gl.glTextureParameteriv,
                                 gl.glTextureParameterivEXT, gl.glMultiTexParameterivEXT);
  listed_forms<tex_parameter_words>(gl.glTexParameterIiv, gl.glTextureParameterIiv,
                                    gl.glTextureParameterIivEXT, gl.glMultiTexParameterIivEXT);
  listed_forms<tex_parameter_words>(gl.glTexParameterIuiv, gl.glTextureParameterIuiv,
                                    gl.glTextureParameterIuivEXT, gl.glMultiTexParameterIuivEXT);
  unlisted<TextureForms<tex_parameter_x>::bound>(gl.glTexParameterx);
  unlisted<TextureForms<tex_parameter_xv>::bound>(gl.glTexParameterxv);
  unlisted_forms<get_tex_parameter<GLfloat>>(gl.glGetTexParameterfv, gl.glGetTextureParameterfv,
                                             gl.glGetTextureParameterfvEXT,
                                             gl.glGetMultiTexParameterfvEXT);
  unlisted_forms<get_tex_parameter<GLint>>(gl.glGetTexParameteriv, gl.glGetTextureParameteriv,
                                           gl.glGetTextureParameterivEXT,
                                           gl.glGetMultiTexParameterivEXT);
  unlisted_forms<get_tex_parameter_words>(gl.glGetTexParameterIiv, gl.glGetTextureParameterIiv,
                                          gl.glGetTextureParameterIivEXT,
                                          gl.glGetMultiTexParameterIivEXT);
  unlisted_forms<get_tex_parameter_words>(gl.glGetTexParameterIuiv, gl.glGetTextureParameterIuiv,
                                          gl.glGetTextureParameterIuivEXT,
                                          gl.glGetMultiTexParameterIuivEXT);
}

}  // namespace

extern const Topic kTextureParameterTopic{.install = install_texture_parameters};

}  // namespace glreel::software::gl
