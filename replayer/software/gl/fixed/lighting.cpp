#include "replayer/software/gl/fixed/lighting.h"

#include <cmath>
#include <numbers>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

constexpr float kMaxExponent = 128;

Light* find_light(Context& context, GLenum name) {
  return name - GL_LIGHT0 < kMaxLights ? &context.state<Lighting>().lights[name - GL_LIGHT0]
                                       : nullptr;
}

GlError set_light_scalar(Light& light, GLenum name, Parameters values) {
  const bool known = name >= GL_SPOT_EXPONENT && name <= GL_QUADRATIC_ATTENUATION;
  if (!known) return GlError::kInvalidEnum;
  const float value = values.number();
  if (!(value >= 0)) return GlError::kInvalidValue;
  if (name == GL_SPOT_EXPONENT) {
    if (value > kMaxExponent) return GlError::kInvalidValue;
    light.spot_exponent = value;
  } else if (name == GL_SPOT_CUTOFF) {
    if (value > 90 && value != 180) return GlError::kInvalidValue;
    light.spot_cutoff = value;
    light.spot_cos_cutoff = saturate(std::cos(value * std::numbers::pi / 180));
  } else {
    light.attenuation[name - GL_CONSTANT_ATTENUATION] = value;
  }
  return GlError::kNone;
}

void place_light(Light& light, const Vec4& eye_position) {
  light.position = eye_position;
  const Vec4 direction = normalized(eye_position);
  light.half_vector = normalized({direction[0], direction[1], direction[2] + 1, 0});
  light.half_vector[3] = 1;
}

GlError set_light(Context& context, GLenum which, GLenum name, Parameters values) {
  Light* light = find_light(context, which);
  if (light == nullptr) return GlError::kInvalidEnum;
  if (!values.is_array()) return set_light_scalar(*light, name, values);
  const Matrix& model_view = context.state<Transform>().model_view.top();
  switch (name) {
    case GL_AMBIENT: light->ambient = values.color(); break;
    case GL_DIFFUSE: light->diffuse = values.color(); break;
    case GL_SPECULAR: light->specular = values.color(); break;
    case GL_POSITION: place_light(*light, multiply(model_view, values.vector())); break;
    case GL_SPOT_DIRECTION: {
      const Vec4 direction = multiply(model_view, values.vector(3));
      light->spot_direction = {direction[0], direction[1], direction[2]};
      break;
    }
    default: return set_light_scalar(*light, name, values);
  }
  return GlError::kNone;
}

GlError get_light(Context& context, GLenum which, GLenum name, Results out) {
  const Light* light = find_light(context, which);
  if (light == nullptr) return GlError::kInvalidEnum;
  switch (name) {
    case GL_AMBIENT: return out.set_color(light->ambient);
    case GL_DIFFUSE: return out.set_color(light->diffuse);
    case GL_SPECULAR: return out.set_color(light->specular);
    case GL_POSITION: return out.set_vector(light->position);
    case GL_SPOT_DIRECTION:
      return out.set(light->spot_direction[0], light->spot_direction[1], light->spot_direction[2]);
    case GL_SPOT_EXPONENT: return out.set(light->spot_exponent);
    case GL_SPOT_CUTOFF: return out.set(light->spot_cutoff);
    case GL_CONSTANT_ATTENUATION:
    case GL_LINEAR_ATTENUATION:
    case GL_QUADRATIC_ATTENUATION:
      return out.set(light->attenuation[name - GL_CONSTANT_ATTENUATION]);
    default: return GlError::kInvalidEnum;
  }
}

GlError light_model(Context& context, GLenum name, Parameters values) {
  auto& lighting = context.state<Lighting>();
  switch (name) {
    case GL_LIGHT_MODEL_LOCAL_VIEWER: lighting.local_viewer = values.number() != 0; break;
    case GL_LIGHT_MODEL_TWO_SIDE: lighting.two_sided = values.number() != 0; break;
    case GL_LIGHT_MODEL_AMBIENT:
      if (!values.is_array()) return GlError::kInvalidEnum;
      lighting.ambient = values.color();
      break;
    case GL_LIGHT_MODEL_COLOR_CONTROL:
      return values.choose({GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR}, lighting.color_control);
    default: return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

// The materials that a face and a name select; 0 if either is unknown.
uint32_t named_materials(GLenum face, GLenum name) {
  const uint32_t sides = face == GL_FRONT            ? 1
                         : face == GL_BACK           ? 2
                         : face == GL_FRONT_AND_BACK ? 3
                                                     : 0;
  const auto both = [sides](material::Property property) {
    return sides << material::number(property, 0);
  };
  switch (name) {
    case GL_AMBIENT: return both(material::kAmbient);
    case GL_DIFFUSE: return both(material::kDiffuse);
    case GL_AMBIENT_AND_DIFFUSE: return both(material::kAmbient) | both(material::kDiffuse);
    case GL_SPECULAR: return both(material::kSpecular);
    case GL_EMISSION: return both(material::kEmission);
    case GL_SHININESS: return both(material::kShininess);
    default: return 0;
  }
}

GlError set_material(Context& context, GLenum face, GLenum name, Parameters values) {
  if (name == GL_COLOR_INDEXES) return GlError::kNone;  // No context is in colour index mode.
  const uint32_t materials = named_materials(face, name);
  if (materials == 0 || (name != GL_SHININESS && !values.is_array())) return GlError::kInvalidEnum;
  const Vec4 value = name == GL_SHININESS ? values.vector(1) : values.color();
  if (name == GL_SHININESS && !(value[0] >= 0 && value[0] <= kMaxExponent))
    return GlError::kInvalidValue;
  for (const unsigned number : SetBits(materials & ~tracked_materials(context))) {
    context.state<Immediate>().set_material(context, number, raster::to_texel(value));
  }
  return GlError::kNone;
}

GlError get_material(Context& context, GLenum face, GLenum name, Results out) {
  const uint32_t materials = named_materials(face, name);
  if (!std::has_single_bit(materials)) return GlError::kInvalidEnum;
  const Vec4 value = material_value(context, std::countr_zero(materials));
  return name == GL_SHININESS ? out.set(value[0]) : out.set_color(value);
}

GlError color_material(Context& context, GLenum face, GLenum mode) {
  if (mode == GL_SHININESS || named_materials(face, mode) == 0) return GlError::kInvalidEnum;
  keep_tracked_materials(context);
  context.state<Lighting>().color_material_face = face;
  context.state<Lighting>().color_material_mode = mode;
  return GlError::kNone;
}

void install_lighting(format::FunctionTable& gl) {
  listed<set_light>(gl.glLightf);
  listed<set_light>(gl.glLightfv);
  listed<set_light>(gl.glLighti);
  listed<set_light>(gl.glLightiv);
  listed<kFixedParameters<set_light>>(gl.glLightx);
  listed<kFixedParameters<set_light>>(gl.glLightxv);
  listed<light_model>(gl.glLightModelf);
  listed<light_model>(gl.glLightModelfv);
  listed<light_model>(gl.glLightModeli);
  listed<light_model>(gl.glLightModeliv);
  listed<kFixedParameters<light_model>>(gl.glLightModelx);
  listed<kFixedParameters<light_model>>(gl.glLightModelxv);
  per_vertex<set_material>(gl.glMaterialf);
  per_vertex<set_material>(gl.glMaterialfv);
  per_vertex<set_material>(gl.glMateriali);
  per_vertex<set_material>(gl.glMaterialiv);
  per_vertex<kFixedParameters<set_material>>(gl.glMaterialx);
  per_vertex<kFixedParameters<set_material>>(gl.glMaterialxv);
  listed<color_material>(gl.glColorMaterial);
  unlisted<get_light>(gl.glGetLightfv);
  unlisted<get_light>(gl.glGetLightiv);
  unlisted<get_material>(gl.glGetMaterialfv);
  unlisted<get_material>(gl.glGetMaterialiv);
}

bool get_lighting(Context& context, GLenum name, StateValue& value) {
  const auto& lighting = context.state<Lighting>();
  switch (name) {
    case GL_MAX_LIGHTS: return value.set(kMaxLights);
    case GL_LIGHT_MODEL_AMBIENT: return value.set_normalized(lighting.ambient);
    case GL_LIGHT_MODEL_LOCAL_VIEWER: return value.set(lighting.local_viewer);
    case GL_LIGHT_MODEL_TWO_SIDE: return value.set(lighting.two_sided);
    case GL_LIGHT_MODEL_COLOR_CONTROL: return value.set(lighting.color_control);
    case GL_COLOR_MATERIAL_FACE: return value.set(lighting.color_material_face);
    case GL_COLOR_MATERIAL_PARAMETER: return value.set(lighting.color_material_mode);
    default: return false;
  }
}

void push_lighting(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_LIGHTING_BIT) != 0) save_whole<Lighting>(context, saved);
}

}  // namespace

extern const Topic kLightingTopic{
    .install = install_lighting, .get = get_lighting, .push_attrib = push_lighting};

uint32_t tracked_materials(Context& context) {
  if (context.state<Enables>().color_material == 0) return 0;
  const auto& lighting = context.state<Lighting>();
  return named_materials(lighting.color_material_face, lighting.color_material_mode);
}

Vec4 material_value(Context& context, unsigned number) {
  const bool tracked = has_bit(tracked_materials(context), number);
  return context.state<Immediate>().current_color(tracked ? attribute::kColor
                                                          : material::kFirstCurrent + number);
}

void keep_tracked_materials(Context& context) {
  auto& immediate = context.state<Immediate>();
  for (const unsigned number : SetBits(tracked_materials(context))) {
    immediate.set(material::kFirstCurrent + number, immediate.current(attribute::kColor));
  }
}

}  // namespace glreel::software::gl
