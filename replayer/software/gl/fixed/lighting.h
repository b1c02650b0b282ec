#pragma once

// Lights and materials. GL 4.6 compatibility, 12.2.1 to 12.2.3.

#include <array>

#include "replayer/software/gl/context/parameters.h"

namespace glreel::software::gl {

// Laid out as GLSL's gl_LightSourceParameters. Positions and directions are in eye coordinates.
struct Light {
  Vec4 ambient{0, 0, 0, 1};
  Vec4 diffuse{0, 0, 0, 1};
  Vec4 specular{0, 0, 0, 1};
  Vec4 position{0, 0, 1, 0};
  Vec4 half_vector{0, 0, 1, 1};  // For a light and a viewer at infinity.
  std::array<float, 3> spot_direction{0, 0, -1};
  float spot_exponent = 0;
  float spot_cutoff = 180;
  float spot_cos_cutoff = 0;
  std::array<float, 3> attenuation{1, 0, 0};
};

struct Lighting {
  std::array<Light, kMaxLights> lights;
  Vec4 ambient{0.2F, 0.2F, 0.2F, 1};
  bool local_viewer = false;
  bool two_sided = false;
  GLenum color_control = GL_SINGLE_COLOR;
  GLenum color_material_face = GL_FRONT_AND_BACK;
  GLenum color_material_mode = GL_AMBIENT_AND_DIFFUSE;

  Lighting() { lights[0].diffuse = lights[0].specular = {1, 1, 1, 1}; }
};

// Materials are numbered in vertex/immediate.h.

// Bit n: material n follows the current colour.
uint32_t tracked_materials(Context& context);
Vec4 material_value(Context& context, unsigned number);
// Stores the current colour in the materials that follow it, before they stop doing so.
void keep_tracked_materials(Context& context);

}  // namespace glreel::software::gl
