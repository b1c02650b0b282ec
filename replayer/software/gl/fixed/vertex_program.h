#pragma once

#include "replayer/software/gl/fixed/lighting.h"
#include "replayer/software/gl/fixed/matrix.h"
#include "replayer/software/gl/fixed/vertex_stage.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {

enum class Generation : uint8_t {
  kNone,
  kObjectLinear,
  kEyeLinear,
  kSphereMap,
  kNormalMap,
  kReflectionMap
};
enum class FogDistance : uint8_t { kGiven, kEyeDepth, kSignedEyeDepth, kRadial };
enum class PointSizing : uint8_t { kNone, kAttenuated, kArray, kAttenuatedArray };

// The state that decides a program's code. What it does not depend on stays 0.
struct VertexKey {
  // Masks of materials that are not uniforms.
  uint16_t materials_from_color = 0;
  uint16_t materials_from_inputs = 0;
  // Masks of lights.
  uint8_t lights = 0;
  uint8_t positional = 0;
  uint8_t attenuated = 0;
  uint8_t spot = 0;
  bool lighting = false;
  bool two_sided = false;
  bool local_viewer = false;
  bool specular = false;  // Otherwise every highlight is black.
  bool separate_specular = false;
  bool normalize = false;

  VertexNeeds needs;
  std::array<std::array<Generation, 4>, kMaxFixedTextureUnits> generation{};
  uint8_t texture_matrices = 0;  // The units whose matrix is not the identity.
  FogDistance fog_distance = FogDistance::kGiven;
  PointSizing point_sizing = PointSizing::kNone;
  bool clip_vertex = false;
  bool edge_flag = false;
  uint8_t padding = 0;
};

struct TexCoordUniforms {
  Matrix matrix;
  std::array<Vec4, 4> planes;  // Object or eye planes, as each coordinate's mode needs.
};

// Only the members that the key calls for are kept up to date.
struct VertexUniforms {
  Matrix model_view_projection;
  Matrix model_view;
  std::array<float, 9> normal_matrix;  // Rescaling included.
  float point_size;
  std::array<float, 3> point_attenuation;
  Vec4 scene_ambient;
  std::array<Vec4, material::kCount> materials;
  std::array<Light, kMaxLights> lights;
  std::array<TexCoordUniforms, kMaxFixedTextureUnits> tex_coords;
};

shader::Program generate_vertex_program(const VertexKey& key);

}  // namespace glreel::software::gl
