// Sorts the state of a draw into the key of its vertex program and that program's uniforms. Only
// what is enabled is looked at, which costs less than tracking the changes would.

#include "replayer/software/gl/fixed/vertex_stage.h"

#include "replayer/software/gl/fixed/fog.h"
#include "replayer/software/gl/fixed/program_cache.h"
#include "replayer/software/gl/fixed/texture_units.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/fixed/vertex_program.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/rasterization.h"

namespace glreel::software::gl {
namespace {

struct VertexStage {
  ProgramCache<VertexKey, generate_vertex_program> programs;
  VertexUniforms uniforms{};
};

bool is_black(const Vec4& color) { return color[0] == 0 && color[1] == 0 && color[2] == 0; }

void describe_lighting(Context& context, const VertexInputs& inputs, VertexKey& key,
                       VertexUniforms& uniforms) {
  const auto& lighting = context.state<Lighting>();
  key.lighting = true;
  key.two_sided = lighting.two_sided;
  key.local_viewer = lighting.local_viewer;
  key.separate_specular = lighting.color_control == GL_SEPARATE_SPECULAR_COLOR;
  key.materials_from_color = tracked_materials(context);
  key.materials_from_inputs = inputs.materials;
  uniforms.scene_ambient = lighting.ambient;
  for (unsigned i = 0; i < material::kCount; ++i) {
    uniforms.materials[i] = context.state<Immediate>().current_color(material::kFirstCurrent + i);
  }
  for (unsigned side = 0; side < (key.two_sided ? 2 : 1); ++side) {
    const unsigned number = material::number(material::kSpecular, side);
    key.specular |= has_bit(key.materials_from_color | key.materials_from_inputs, number) ||
                    !is_black(uniforms.materials[number]);
  }
  key.lights = context.state<Enables>().lights;
  for (const unsigned number : SetBits(key.lights)) {
    const Light& light = uniforms.lights[number] = lighting.lights[number];
    const bool positional = light.position[3] != 0;
    key.positional = with_bits(key.positional, 1U << number, positional);
    key.attenuated = with_bits(key.attenuated, 1U << number,
                               positional && light.attenuation != Light().attenuation);
    key.spot = with_bits(key.spot, 1U << number, light.spot_cutoff != 180);
  }
}

Generation generation_of(GLenum mode) {
  switch (mode) {
    case GL_OBJECT_LINEAR: return Generation::kObjectLinear;
    case GL_EYE_LINEAR: return Generation::kEyeLinear;
    case GL_SPHERE_MAP: return Generation::kSphereMap;
    case GL_NORMAL_MAP: return Generation::kNormalMap;
    default: return Generation::kReflectionMap;
  }
}

// True if the unit's coordinates depend on the normal.
bool describe_tex_coord(Context& context, unsigned unit, VertexKey& key,
                        TexCoordUniforms& uniforms) {
  const MatrixStack& stack = context.state<Transform>().texture[unit];
  if (!stack.is_identity()) {
    key.texture_matrices |= 1U << unit;
    uniforms.matrix = stack.top();
  }
  const auto& on = context.state<Enables>();
  const std::array enabled{on.texture_gen_s, on.texture_gen_t, on.texture_gen_r, on.texture_gen_q};
  bool uses_normal = false;
  for (size_t c = 0; c < 4; ++c) {
    if (!has_bit(enabled[c], unit)) continue;
    const TexGen& generation = context.state<FixedUnits>().generation[unit];
    const Generation how = key.generation[unit][c] = generation_of(generation.modes[c]);
    uniforms.planes[c] =
        how == Generation::kEyeLinear ? generation.eye_planes[c] : generation.object_planes[c];
    uses_normal |= how >= Generation::kSphereMap;
  }
  return uses_normal;
}

void describe_normals(Context& context, VertexKey& key, VertexUniforms& uniforms) {
  const auto& on = context.state<Enables>();
  const auto& transform = context.state<Transform>();
  key.normalize = on.normalize != 0;
  uniforms.normal_matrix = transform.normal_matrix();
  if (on.rescale_normal == 0 || key.normalize) return;
  const float scale = transform.normal_scale();
  for (float& element : uniforms.normal_matrix) element *= scale;
}

FogDistance fog_distance_of(const Fog& fog) {
  if (fog.source == GL_FOG_COORD) return FogDistance::kGiven;
  if (fog.distance == GL_EYE_RADIAL_NV) return FogDistance::kRadial;
  return fog.distance == GL_EYE_PLANE ? FogDistance::kSignedEyeDepth : FogDistance::kEyeDepth;
}

void describe_point_size(Context& context, const VertexInputs& inputs, VertexKey& key,
                         VertexUniforms& uniforms) {
  const auto& point = context.state<PointState>();
  if (has_bit(inputs.arrays, attribute::kPointSize)) {
    key.point_sizing = point.is_attenuated() ? PointSizing::kAttenuatedArray : PointSizing::kArray;
  } else if (point.is_attenuated()) {
    key.point_sizing = PointSizing::kAttenuated;
  }
  uniforms.point_size = point.size;
  uniforms.point_attenuation = point.attenuation;
}

}  // namespace

uint32_t projective_tex_coords(Context& context, const VertexInputs& inputs) {
  const auto& on = context.state<Enables>();
  uint32_t projective = on.texture_gen_q;
  for (const unsigned unit :
       SetBits(on.texture_1d | on.texture_2d | on.texture_3d | on.texture_rectangle)) {
    const unsigned input = attribute::kTexCoord + unit;
    const bool has_q = has_bit(inputs.arrays, input)
                           ? inputs.attributes[input].size == 4
                           : context.state<Immediate>().current_color(input)[3] != 1;
    const Matrix& m = context.state<Transform>().texture[unit].top();
    if (has_q || Vec4{m[3], m[7], m[11], m[15]} != Vec4{0, 0, 0, 1}) projective |= 1U << unit;
  }
  return projective;
}

void bind_fixed_vertex_stage(Context& context, const VertexInputs& inputs, const VertexNeeds& needs,
                             raster::Draw& draw) {
  auto& stage = context.state<VertexStage>();
  VertexUniforms& uniforms = stage.uniforms;
  const auto& on = context.state<Enables>();
  const auto& transform = context.state<Transform>();
  uniforms.model_view_projection = transform.model_view_projection();
  uniforms.model_view = transform.model_view.top();

  VertexKey key{.needs = needs};
  if (on.lighting != 0) describe_lighting(context, inputs, key, uniforms);
  bool uses_normal = key.lighting;
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    if (needs.tex_coords[unit] != 0)
      uses_normal |= describe_tex_coord(context, unit, key, uniforms.tex_coords[unit]);
  }
  if (uses_normal) describe_normals(context, key, uniforms);
  if (needs.fog) key.fog_distance = fog_distance_of(context.state<Fog>());
  key.clip_vertex = on.clip_planes != 0;
  const bool outlines = draw.raster.front_mode != raster::PolygonMode::kFill ||
                        draw.raster.back_mode != raster::PolygonMode::kFill;
  key.edge_flag = outlines;
  if (outlines || draw.topology == raster::Topology::kPoints)
    describe_point_size(context, inputs, key, uniforms);

  draw.vertex = {.program = stage.programs.get(key),
                 .uniforms = {reinterpret_cast<const uint32_t*>(&uniforms),
                              sizeof uniforms / sizeof(uint32_t)}};
  draw.raster.two_sided_color = key.two_sided;
  draw.raster.program_point_size = key.point_sizing != PointSizing::kNone;
}

}  // namespace glreel::software::gl
