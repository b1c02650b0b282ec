#pragma once

// GL 4.6 compatibility, 16.4, and NV_fog_distance.

#include "replayer/software/gl/context/parameters.h"

namespace glreel::software::gl {

// Laid out as GLSL's gl_FogParameters.
struct FogParameters {
  Vec4 color{};
  float density = 1;
  float start = 0;
  float end = 1;
  float scale = 1;  // 1 / (end - start).
};

struct Fog {
  FogParameters parameters;  // The colour is not clamped.
  GLenum mode = GL_EXP;
  GLenum source = GL_FRAGMENT_DEPTH;
  GLenum distance = GL_EYE_PLANE_ABSOLUTE_NV;
};

}  // namespace glreel::software::gl
