#include "replayer/software/gl/fixed/fog.h"

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

GlError set_fog(Context& context, GLenum name, Parameters values) {
  auto& fog = context.state<Fog>();
  FogParameters& parameters = fog.parameters;
  switch (name) {
    case GL_FOG_MODE: return values.choose({GL_LINEAR, GL_EXP, GL_EXP2}, fog.mode);
    case GL_FOG_COORD_SRC: return values.choose({GL_FOG_COORD, GL_FRAGMENT_DEPTH}, fog.source);
    case GL_FOG_DISTANCE_MODE_NV:
      return values.choose({GL_EYE_RADIAL_NV, GL_EYE_PLANE, GL_EYE_PLANE_ABSOLUTE_NV},
                           fog.distance);
    case GL_FOG_COLOR:
      if (!values.is_array()) return GlError::kInvalidEnum;
      parameters.color = values.color();
      break;
    case GL_FOG_DENSITY:
      if (values.number() < 0) return GlError::kInvalidValue;
      parameters.density = values.number();
      break;
    case GL_FOG_START: parameters.start = values.number(); break;
    case GL_FOG_END: parameters.end = values.number(); break;
    case GL_FOG_INDEX: break;  // No context is in colour index mode.
    default: return GlError::kInvalidEnum;
  }
  parameters.scale =
      parameters.end == parameters.start ? 1 : 1 / (parameters.end - parameters.start);
  return GlError::kNone;
}

void install_fog(format::FunctionTable& gl) {
  listed<set_fog>(gl.glFogf);
  listed<set_fog>(gl.glFogfv);
  listed<set_fog>(gl.glFogi);
  listed<set_fog>(gl.glFogiv);
  listed<kFixedParameters<set_fog>>(gl.glFogx);
  listed<kFixedParameters<set_fog>>(gl.glFogxv);
}

bool get_fog(Context& context, GLenum name, StateValue& value) {
  const auto& fog = context.state<Fog>();
  switch (name) {
    case GL_FOG_MODE: return value.set(fog.mode);
    case GL_FOG_COORD_SRC: return value.set(fog.source);
    case GL_FOG_DISTANCE_MODE_NV: return value.set(fog.distance);
    case GL_FOG_COLOR: return value.set_normalized(fog.parameters.color);
    case GL_FOG_DENSITY: return value.set(fog.parameters.density);
    case GL_FOG_START: return value.set(fog.parameters.start);
    case GL_FOG_END: return value.set(fog.parameters.end);
    default: return false;
  }
}

void push_fog(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_FOG_BIT) != 0) save_whole<Fog>(context, saved);
}

}  // namespace

extern const Topic kFogTopic{.install = install_fog, .get = get_fog, .push_attrib = push_fog};

}  // namespace glreel::software::gl
