#include "replayer/software/gl/fixed/builtin_uniforms.h"

#include <cstring>

#include "replayer/software/gl/fixed/fog.h"
#include "replayer/software/gl/fixed/lighting.h"
#include "replayer/software/gl/fixed/texture_units.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/state/rasterization.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

using Words = std::span<uint32_t>;

// Appends values that are made of floats, as far as there is room.
template <typename... T>
void put_floats(Words& words, const T&... values) {
  const auto put = [&words](const void* value, size_t bytes) {
    const size_t count = std::min(words.size(), bytes / sizeof(float));
    if (count != 0) std::memcpy(words.data(), value, count * sizeof(float));
    words = words.subspan(count);
  };
  (put(&values, sizeof values), ...);
}

// Bits of a matrix's variant.
constexpr int kInverse = 1;
constexpr int kTranspose = 2;

void put_matrix(Words& words, const MatrixStack& stack, int variant) {
  const Matrix& matrix = (variant & kInverse) != 0 ? stack.inverse() : stack.top();
  put_floats(words, (variant & kTranspose) != 0 ? transposed(matrix) : matrix);
}

template <MatrixStack Transform::*kStack, int kVariant>
void load_matrix(Context& context, Words words) {
  put_matrix(words, context.state<Transform>().*kStack, kVariant);
}

template <int kVariant>
void load_combined_matrix(Context& context, Words words) {
  MatrixStack combined;
  combined.load(context.state<Transform>().model_view_projection());
  put_matrix(words, combined, kVariant);
}

template <int kVariant>
void load_texture_matrices(Context& context, Words words) {
  for (const MatrixStack& stack : context.state<Transform>().texture)
    put_matrix(words, stack, kVariant);
}

void load_normal_matrix(Context& context, Words words) {
  put_floats(words, context.state<Transform>().normal_matrix());
}
void load_normal_scale(Context& context, Words words) {
  put_floats(words, context.state<Transform>().normal_scale());
}
void load_clip_planes(Context& context, Words words) {
  put_floats(words, context.state<Transform>().clip_planes);
}
void load_lights(Context& context, Words words) {
  put_floats(words, context.state<Lighting>().lights);
}
void load_light_model(Context& context, Words words) {
  put_floats(words, context.state<Lighting>().ambient);
}

void load_depth_range(Context& context, Words words) {
  const DepthRange& range = context.state<ViewportState>().depth_ranges[0].value;
  const auto near_value = static_cast<float>(range.near_value);
  const auto far_value = static_cast<float>(range.far_value);
  put_floats(words, near_value, far_value, far_value - near_value);
}

void load_point(Context& context, Words words) {
  const auto& point = context.state<PointState>();
  put_floats(words, point.size, point.min_size, point.max_size, point.fade_threshold,
             point.attenuation);
}

void load_fog(Context& context, Words words) {
  FogParameters fog = context.state<Fog>().parameters;
  fog.color = saturate(fog.color);
  fog.scale = 1 / (fog.end - fog.start);  // Unlike fixed function, GLSL sees the infinity.
  put_floats(words, fog);
}

template <unsigned kSide>
Vec4 side_material(Context& context, material::Property property) {
  return material_value(context, material::number(property, kSide));
}

template <unsigned kSide>
void load_material(Context& context, Words words) {
  for (const auto property :
       {material::kEmission, material::kAmbient, material::kDiffuse, material::kSpecular}) {
    put_floats(words, side_material<kSide>(context, property));
  }
  put_floats(words, side_material<kSide>(context, material::kShininess)[0]);
}

// The alpha is the material's.
Vec4 light_product(const Vec4& light, const Vec4& material) {
  return {light[0] * material[0], light[1] * material[1], light[2] * material[2], material[3]};
}

template <unsigned kSide>
void load_scene_color(Context& context, Words words) {
  Vec4 color = light_product(context.state<Lighting>().ambient,
                             side_material<kSide>(context, material::kAmbient));
  const Vec4 emission = side_material<kSide>(context, material::kEmission);
  for (size_t c = 0; c < 3; ++c) color[c] += emission[c];
  color[3] = side_material<kSide>(context, material::kDiffuse)[3];
  put_floats(words, color);
}

template <unsigned kSide>
void load_light_products(Context& context, Words words) {
  const Vec4 ambient = side_material<kSide>(context, material::kAmbient);
  const Vec4 diffuse = side_material<kSide>(context, material::kDiffuse);
  const Vec4 specular = side_material<kSide>(context, material::kSpecular);
  for (const Light& light : context.state<Lighting>().lights) {
    put_floats(words, light_product(light.ambient, ambient), light_product(light.diffuse, diffuse),
               light_product(light.specular, specular));
  }
}

void load_environment_colors(Context& context, Words words) {
  for (const TexEnv& env : context.state<FixedUnits>().environments)
    put_floats(words, saturate(env.color));
}

template <std::array<Vec4, 4> TexGen::*kPlanes, int kCoordinate>
void load_planes(Context& context, Words words) {
  for (const TexGen& unit : context.state<FixedUnits>().generation)
    put_floats(words, (unit.*kPlanes)[kCoordinate]);
}

struct NamedBuiltin {
  std::string_view name;
  BuiltinLoader load;
};

constexpr NamedBuiltin kBuiltins[] = {
    {"gl_DepthRange", load_depth_range},
    {"gl_ModelViewMatrix", load_matrix<&Transform::model_view, 0>},
    {"gl_ModelViewMatrixInverse", load_matrix<&Transform::model_view, kInverse>},
    {"gl_ModelViewMatrixTranspose", load_matrix<&Transform::model_view, kTranspose>},
    {"gl_ModelViewMatrixInverseTranspose",
     load_matrix<&Transform::model_view, kInverse | kTranspose>},
    {"gl_ProjectionMatrix", load_matrix<&Transform::projection, 0>},
    {"gl_ProjectionMatrixInverse", load_matrix<&Transform::projection, kInverse>},
    {"gl_ProjectionMatrixTranspose", load_matrix<&Transform::projection, kTranspose>},
    {"gl_ProjectionMatrixInverseTranspose",
     load_matrix<&Transform::projection, kInverse | kTranspose>},
    {"gl_ModelViewProjectionMatrix", load_combined_matrix<0>},
    {"gl_ModelViewProjectionMatrixInverse", load_combined_matrix<kInverse>},
    {"gl_ModelViewProjectionMatrixTranspose", load_combined_matrix<kTranspose>},
    {"gl_ModelViewProjectionMatrixInverseTranspose", load_combined_matrix<kInverse | kTranspose>},
    {"gl_TextureMatrix", load_texture_matrices<0>},
    {"gl_TextureMatrixInverse", load_texture_matrices<kInverse>},
    {"gl_TextureMatrixTranspose", load_texture_matrices<kTranspose>},
    {"gl_TextureMatrixInverseTranspose", load_texture_matrices<kInverse | kTranspose>},
    {"gl_NormalMatrix", load_normal_matrix},
    {"gl_NormalScale", load_normal_scale},
    {"gl_ClipPlane", load_clip_planes},
    {"gl_Point", load_point},
    {"gl_Fog", load_fog},
    {"gl_FrontMaterial", load_material<0>},
    {"gl_BackMaterial", load_material<1>},
    {"gl_LightSource", load_lights},
    {"gl_LightModel", load_light_model},
    {"gl_FrontLightModelProduct", load_scene_color<0>},
    {"gl_BackLightModelProduct", load_scene_color<1>},
    {"gl_FrontLightProduct", load_light_products<0>},
    {"gl_BackLightProduct", load_light_products<1>},
    {"gl_TextureEnvColor", load_environment_colors},
    {"gl_EyePlaneS", load_planes<&TexGen::eye_planes, 0>},
    {"gl_EyePlaneT", load_planes<&TexGen::eye_planes, 1>},
    {"gl_EyePlaneR", load_planes<&TexGen::eye_planes, 2>},
    {"gl_EyePlaneQ", load_planes<&TexGen::eye_planes, 3>},
    {"gl_ObjectPlaneS", load_planes<&TexGen::object_planes, 0>},
    {"gl_ObjectPlaneT", load_planes<&TexGen::object_planes, 1>},
    {"gl_ObjectPlaneR", load_planes<&TexGen::object_planes, 2>},
    {"gl_ObjectPlaneQ", load_planes<&TexGen::object_planes, 3>},
};

}  // namespace

BuiltinLoader find_builtin_uniform(std::string_view name) {
  for (const NamedBuiltin& builtin : kBuiltins) {
    if (builtin.name == name) return builtin.load;
  }
  return nullptr;
}

}  // namespace glreel::software::gl
