#include "replayer/software/gl/fixed/texture_units.h"

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/rasterization.h"

namespace glreel::software::gl {
namespace {

GlError active_texture(Context& context, GLenum texture) {
  if (texture - GL_TEXTURE0 >= kMaxCombinedTextureUnits) return GlError::kInvalidEnum;
  context.active_texture = texture - GL_TEXTURE0;
  return GlError::kNone;
}

GlError set_tex_gen(Context& context, GLenum coordinate, GLenum name, Parameters values) {
  if (context.active_texture >= kMaxFixedTextureUnits) return GlError::kInvalidOperation;
  const unsigned index = coordinate - GL_S;
  if (index >= 4) return GlError::kInvalidEnum;
  TexGen& generation = context.state<FixedUnits>().generation[context.active_texture];
  if (name == GL_TEXTURE_GEN_MODE) {
    const GLenum mode = values.enumerant();
    if (coordinate == GL_Q && (mode == GL_NORMAL_MAP || mode == GL_REFLECTION_MAP))
      return GlError::kInvalidEnum;
    if (coordinate >= GL_R && mode == GL_SPHERE_MAP) return GlError::kInvalidEnum;
    return values.choose(
        {GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP, GL_REFLECTION_MAP},
        generation.modes[index]);
  }
  if (name == GL_OBJECT_PLANE && values.is_array()) {
    generation.object_planes[index] = values.vector();
  } else if (name == GL_EYE_PLANE && values.is_array()) {
    generation.eye_planes[index] =
        context.state<Transform>().plane_in_eye_coordinates(values.vector());
  } else {
    return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

// OES_texture_cube_map sets three coordinates at once.
GlError set_tex_gen_str(Context& context, GLenum coordinate, GLenum name, Parameters values) {
  if (coordinate != GL_TEXTURE_GEN_STR_OES || name != GL_TEXTURE_GEN_MODE)
    return GlError::kInvalidEnum;
  if (values.enumerant() != GL_NORMAL_MAP && values.enumerant() != GL_REFLECTION_MAP)
    return GlError::kInvalidEnum;
  set_tex_gen(context, GL_S, name, values);
  set_tex_gen(context, GL_T, name, values);
  return set_tex_gen(context, GL_R, name, values);
}

GlError get_tex_gen(Context& context, GLenum coordinate, GLenum name, Results out) {
  if (context.active_texture >= kMaxFixedTextureUnits) return GlError::kInvalidOperation;
  const unsigned index = coordinate - GL_S;
  if (index >= 4) return GlError::kInvalidEnum;
  const TexGen& generation = context.state<FixedUnits>().generation[context.active_texture];
  switch (name) {
    case GL_TEXTURE_GEN_MODE: return out.set(generation.modes[index]);
    case GL_OBJECT_PLANE: return out.set_vector(generation.object_planes[index]);
    case GL_EYE_PLANE: return out.set_vector(generation.eye_planes[index]);
    default: return GlError::kInvalidEnum;
  }
}

GlError set_combine_function(Combiner& combiner, bool rgb, Parameters values) {
  const GLenum function = values.enumerant();
  if (rgb && (function == GL_DOT3_RGB || function == GL_DOT3_RGBA || function == GL_DOT3_RGB_EXT ||
              function == GL_DOT3_RGBA_EXT)) {
    combiner.function = function;
    return GlError::kNone;
  }
  return values.choose({GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_INTERPOLATE, GL_SUBTRACT,
                        GL_MODULATE_ADD_ATI, GL_MODULATE_SIGNED_ADD_ATI, GL_MODULATE_SUBTRACT_ATI},
                       combiner.function);
}

GlError set_combine_source(GLenum& source, Parameters values) {
  if (values.enumerant() - GL_TEXTURE0 < kMaxFixedTextureUnits) {
    source = values.enumerant();
    return GlError::kNone;
  }
  return values.choose({GL_TEXTURE, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS, GL_ZERO, GL_ONE},
                       source);
}

GlError set_combine_scale(Combiner& combiner, float scale) {
  if (scale != 1 && scale != 2 && scale != 4) return GlError::kInvalidValue;
  combiner.scale = static_cast<uint32_t>(scale);
  return GlError::kNone;
}

GlError set_environment(TexEnv& env, GLenum name, Parameters values) {
  if (name - GL_SRC0_RGB < 4)
    return set_combine_source(env.rgb.sources[name - GL_SRC0_RGB], values);
  if (name - GL_SRC0_ALPHA < 4)
    return set_combine_source(env.alpha.sources[name - GL_SRC0_ALPHA], values);
  if (name - GL_OPERAND0_RGB < 4) {
    return values.choose(
        {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA},
        env.rgb.operands[name - GL_OPERAND0_RGB]);
  }
  if (name - GL_OPERAND0_ALPHA < 4) {
    return values.choose({GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA},
                         env.alpha.operands[name - GL_OPERAND0_ALPHA]);
  }
  switch (name) {
    case GL_TEXTURE_ENV_MODE:
      return values.choose(
          {GL_REPLACE, GL_MODULATE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE, GL_COMBINE4_NV},
          env.mode);
    case GL_COMBINE_RGB: return set_combine_function(env.rgb, true, values);
    case GL_COMBINE_ALPHA: return set_combine_function(env.alpha, false, values);
    case GL_RGB_SCALE: return set_combine_scale(env.rgb, values.number());
    case GL_ALPHA_SCALE: return set_combine_scale(env.alpha, values.number());
    case GL_TEXTURE_ENV_COLOR:
      if (!values.is_array()) return GlError::kInvalidEnum;
      env.color = values.color();
      return GlError::kNone;
    default: return GlError::kInvalidEnum;
  }
}

GlError set_tex_env(Context& context, GLenum target, GLenum name, Parameters values) {
  const unsigned unit = context.active_texture;
  auto& units = context.state<FixedUnits>();
  if (target == GL_TEXTURE_FILTER_CONTROL && name == GL_TEXTURE_LOD_BIAS) {
    units.lod_bias[unit] = values.number();
    return GlError::kNone;
  }
  if (unit >= kMaxFixedTextureUnits) return GlError::kInvalidOperation;
  if (target == GL_TEXTURE_ENV) return set_environment(units.environments[unit], name, values);
  if (target != GL_POINT_SPRITE || name != GL_COORD_REPLACE) return GlError::kInvalidEnum;
  if (values.enumerant() > GL_TRUE) return GlError::kInvalidValue;
  auto& point = context.state<PointState>();
  point.coord_replace = with_bits(point.coord_replace, 1U << unit, values.enumerant() == GL_TRUE);
  context.dirty |= dirty::kRaster;
  return GlError::kNone;
}

GlError get_tex_env(Context& context, GLenum target, GLenum name, Results out) {
  const unsigned unit = context.active_texture;
  const auto& units = context.state<FixedUnits>();
  if (target == GL_TEXTURE_FILTER_CONTROL && name == GL_TEXTURE_LOD_BIAS)
    return out.set(units.lod_bias[unit]);
  if (unit >= kMaxFixedTextureUnits) return GlError::kInvalidOperation;
  if (target == GL_POINT_SPRITE && name == GL_COORD_REPLACE) {
    return out.set(has_bit(context.state<PointState>().coord_replace, unit));
  }
  if (target != GL_TEXTURE_ENV) return GlError::kInvalidEnum;
  const TexEnv& env = units.environments[unit];
  if (name - GL_SRC0_RGB < 4) return out.set(env.rgb.sources[name - GL_SRC0_RGB]);
  if (name - GL_SRC0_ALPHA < 4) return out.set(env.alpha.sources[name - GL_SRC0_ALPHA]);
  if (name - GL_OPERAND0_RGB < 4) return out.set(env.rgb.operands[name - GL_OPERAND0_RGB]);
  if (name - GL_OPERAND0_ALPHA < 4) return out.set(env.alpha.operands[name - GL_OPERAND0_ALPHA]);
  switch (name) {
    case GL_TEXTURE_ENV_MODE: return out.set(env.mode);
    case GL_TEXTURE_ENV_COLOR: return out.set_color(env.color);
    case GL_COMBINE_RGB: return out.set(env.rgb.function);
    case GL_COMBINE_ALPHA: return out.set(env.alpha.function);
    case GL_RGB_SCALE: return out.set(env.rgb.scale);
    case GL_ALPHA_SCALE: return out.set(env.alpha.scale);
    default: return GlError::kInvalidEnum;
  }
}

void install_texture_units(format::FunctionTable& gl) {
  listed<active_texture>(gl.glActiveTexture);
  listed<set_tex_gen>(gl.glTexGend);
  listed<set_tex_gen>(gl.glTexGendv);
  listed<set_tex_gen>(gl.glTexGenf);
  listed<set_tex_gen>(gl.glTexGenfv);
  listed<set_tex_gen>(gl.glTexGeni);
  listed<set_tex_gen>(gl.glTexGeniv);
  listed<set_tex_gen_str>(gl.glTexGenfOES);
  listed<set_tex_gen_str>(gl.glTexGeniOES);
  listed<set_tex_gen_str>(gl.glTexGenxOES);
  unlisted<get_tex_gen>(gl.glGetTexGendv);
  unlisted<get_tex_gen>(gl.glGetTexGenfv);
  unlisted<get_tex_gen>(gl.glGetTexGeniv);
  listed<set_tex_env>(gl.glTexEnvf);
  listed<set_tex_env>(gl.glTexEnvfv);
  listed<set_tex_env>(gl.glTexEnvi);
  listed<set_tex_env>(gl.glTexEnviv);
  listed<kFixedParameters<set_tex_env>>(gl.glTexEnvx);
  listed<kFixedParameters<set_tex_env>>(gl.glTexEnvxv);
  unlisted<get_tex_env>(gl.glGetTexEnvfv);
  unlisted<get_tex_env>(gl.glGetTexEnviv);
}

bool get_texture_unit_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_ACTIVE_TEXTURE: return value.set(GL_TEXTURE0 + context.active_texture);
    case GL_MAX_TEXTURE_UNITS:
    case GL_MAX_TEXTURE_COORDS: return value.set(kMaxFixedTextureUnits);
    default: return false;
  }
}

void push_texture_units(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_TEXTURE_BIT) == 0) return;
  save_whole<FixedUnits>(context, saved);
  on_pop(saved,
         [unit = context.active_texture](Context& popping) { popping.active_texture = unit; });
}

}  // namespace

extern const Topic kTextureUnitTopic{.install = install_texture_units,
                                     .get = get_texture_unit_state,
                                     .push_attrib = push_texture_units};

float unit_lod_bias(Context& context, unsigned unit) {
  return context.state<FixedUnits>().lod_bias[unit];
}

}  // namespace glreel::software::gl
