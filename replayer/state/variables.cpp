#include "replayer/state/variables.h"

#include <algorithm>
#include <numeric>
#include "format/registry/texture_targets.h"

namespace glreel::state {
namespace {

using format::NameKind;

std::vector<GLenum> run_of(GLenum first, int count) {
  std::vector<GLenum> names(count);
  std::iota(names.begin(), names.end(), first);
  return names;
}

std::vector<GLenum> texture_queries() {
  std::vector<GLenum> names;
  for (const format::TextureTarget& each : format::kTextureTargets) names.push_back(each.query);
  return names;
}

constexpr GLbitfield kOn = GL_ENABLE_BIT, kColor = GL_COLOR_BUFFER_BIT,
                     kDepth = GL_DEPTH_BUFFER_BIT, kStencil = GL_STENCIL_BUFFER_BIT,
                     kPixels = GL_PIXEL_MODE_BIT;

// These two are GL 4.6 compatibility, chapter 23.
std::vector<Variables> rasterizer_variables() {
  using enum Query;
  using enum Type;
  // clang-format off
  return {
    {GL_VIEWPORT_BIT, kPerViewport, kFloat, {GL_VIEWPORT}},
    {GL_VIEWPORT_BIT, kPerViewport, kDouble, {GL_DEPTH_RANGE}},
    {GL_SCISSOR_BIT, kPerViewport, kInteger, {GL_SCISSOR_BOX}},
    {GL_SCISSOR_BIT | kOn, kEnablePerViewport, kBoolean, {GL_SCISSOR_TEST}},

    {GL_TRANSFORM_BIT, kGet, kEnum, {GL_MATRIX_MODE, GL_CLIP_ORIGIN, GL_CLIP_DEPTH_MODE}},
    {GL_TRANSFORM_BIT | kOn, kEnable, kBoolean, {GL_NORMALIZE, GL_RESCALE_NORMAL, GL_DEPTH_CLAMP}},
    {GL_TRANSFORM_BIT | kOn, kEnable, kBoolean, run_of(GL_CLIP_DISTANCE0, 8)},
    {0, kGet, kFloat, {GL_MODELVIEW_MATRIX, GL_PROJECTION_MATRIX}},
    {0, kGet, kInteger, {GL_MODELVIEW_STACK_DEPTH, GL_PROJECTION_STACK_DEPTH}},
    {0, kPerFixedUnit, kFloat, {GL_TEXTURE_MATRIX}},

    {GL_POINT_BIT, kGet, kFloat, {GL_POINT_SIZE, GL_POINT_SIZE_MIN, GL_POINT_SIZE_MAX,
                                  GL_POINT_FADE_THRESHOLD_SIZE, GL_POINT_DISTANCE_ATTENUATION}},
    {GL_POINT_BIT, kGet, kEnum, {GL_POINT_SPRITE_COORD_ORIGIN}},
    {GL_POINT_BIT | kOn, kEnable, kBoolean, {GL_POINT_SMOOTH, GL_POINT_SPRITE}},
    {GL_POINT_BIT, kTexEnv, kBoolean, {GL_COORD_REPLACE}},
    {GL_LINE_BIT, kGet, kFloat, {GL_LINE_WIDTH}},
    {GL_LINE_BIT, kGet, kInteger, {GL_LINE_STIPPLE_REPEAT, GL_LINE_STIPPLE_PATTERN}},
    {GL_LINE_BIT | kOn, kEnable, kBoolean, {GL_LINE_SMOOTH, GL_LINE_STIPPLE}},
    {GL_POLYGON_BIT, kGet, kEnum, {GL_CULL_FACE_MODE, GL_FRONT_FACE, GL_POLYGON_MODE}},
    {GL_POLYGON_BIT, kGet, kFloat, {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS,
                                    GL_POLYGON_OFFSET_CLAMP}},
    {GL_POLYGON_BIT | kOn, kEnable, kBoolean, {GL_CULL_FACE, GL_POLYGON_OFFSET_FILL,
      GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_POINT, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE}},
    {GL_MULTISAMPLE_BIT, kGet, kFloat, {GL_SAMPLE_COVERAGE_VALUE, GL_MIN_SAMPLE_SHADING_VALUE}},
    {GL_MULTISAMPLE_BIT, kGet, kBoolean, {GL_SAMPLE_COVERAGE_INVERT}},
    {GL_MULTISAMPLE_BIT | kOn, kEnable, kBoolean, {GL_MULTISAMPLE, GL_SAMPLE_ALPHA_TO_COVERAGE,
      GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_COVERAGE, GL_SAMPLE_SHADING}},

    {kDepth, kGet, kEnum, {GL_DEPTH_FUNC}},
    {kDepth, kGet, kBoolean, {GL_DEPTH_WRITEMASK}},
    {kDepth, kGet, kDouble, {GL_DEPTH_CLEAR_VALUE}},
    {kDepth | kOn, kEnable, kBoolean, {GL_DEPTH_TEST}},
    {kStencil, kGet, kFactor, {GL_STENCIL_FUNC, GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL,
      GL_STENCIL_PASS_DEPTH_PASS, GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_FAIL,
      GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS}},
    {kStencil, kSpecial, kInteger, {GL_STENCIL_REF, GL_STENCIL_BACK_REF}},
    {kStencil, kGet, kInteger, {GL_STENCIL_CLEAR_VALUE}},
    {kStencil, kGet, kUnsigned, {GL_STENCIL_VALUE_MASK, GL_STENCIL_WRITEMASK,
                                 GL_STENCIL_BACK_VALUE_MASK, GL_STENCIL_BACK_WRITEMASK}},
    {kStencil, kSpecial, kEnum, {GL_ACTIVE_STENCIL_FACE_EXT}},
    {kStencil | kOn, kEnable, kBoolean, {GL_STENCIL_TEST, GL_STENCIL_TEST_TWO_SIDE_EXT}},

    {kColor, kGet, kEnum, {GL_ALPHA_TEST_FUNC, GL_LOGIC_OP_MODE, GL_CLAMP_FRAGMENT_COLOR,
                           GL_CLAMP_READ_COLOR}},
    {kColor, kGet, kFloat, {GL_ALPHA_TEST_REF, GL_BLEND_COLOR, GL_COLOR_CLEAR_VALUE}},
    {kColor, kPerDrawBuffer, kFactor, {GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA,
      GL_BLEND_DST_ALPHA, GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA}},
    {kColor, kPerDrawBuffer, kBoolean, {GL_COLOR_WRITEMASK}},
    {kColor | kOn, kEnablePerDrawBuffer, kBoolean, {GL_BLEND}},
    {kColor | kOn, kEnable, kBoolean, {GL_ALPHA_TEST, GL_COLOR_LOGIC_OP, GL_DITHER,
                                       GL_FRAMEBUFFER_SRGB}},
    {GL_ACCUM_BUFFER_BIT, kGet, kFloat, {GL_ACCUM_CLEAR_VALUE}},
  };
  // clang-format on
}

std::vector<Variables> other_variables() {
  using enum Query;
  using enum Type;
  // clang-format off
  return {
    {GL_CURRENT_BIT, kGet, kFloat, {GL_CURRENT_COLOR, GL_CURRENT_SECONDARY_COLOR, GL_CURRENT_NORMAL,
      GL_CURRENT_FOG_COORD, GL_CURRENT_RASTER_POSITION, GL_CURRENT_RASTER_COLOR}},
    {GL_CURRENT_BIT, kGet, kBoolean, {GL_EDGE_FLAG, GL_CURRENT_RASTER_POSITION_VALID}},
    {GL_CURRENT_BIT, kPerFixedUnit, kFloat, {GL_CURRENT_TEXTURE_COORDS}},
    {GL_CURRENT_BIT, kSpecial, kFloat, {GL_CURRENT_VERTEX_ATTRIB}},
    {GL_LIGHTING_BIT, kGet, kEnum, {GL_SHADE_MODEL, GL_PROVOKING_VERTEX, GL_CLAMP_VERTEX_COLOR,
      GL_COLOR_MATERIAL_FACE, GL_COLOR_MATERIAL_PARAMETER, GL_LIGHT_MODEL_COLOR_CONTROL}},
    {GL_LIGHTING_BIT, kGet, kFloat, {GL_LIGHT_MODEL_AMBIENT}},
    {GL_LIGHTING_BIT, kGet, kBoolean, {GL_LIGHT_MODEL_LOCAL_VIEWER, GL_LIGHT_MODEL_TWO_SIDE}},
    {GL_LIGHTING_BIT, kLight, kFloat, run_of(GL_AMBIENT, GL_QUADRATIC_ATTENUATION + 1 - GL_AMBIENT)},
    {GL_LIGHTING_BIT, kMaterial, kFloat, {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION,
                                          GL_SHININESS}},
    {GL_LIGHTING_BIT | kOn, kEnable, kBoolean, {GL_LIGHTING, GL_COLOR_MATERIAL}},
    {GL_LIGHTING_BIT | kOn, kEnable, kBoolean, run_of(GL_LIGHT0, 8)},
    {GL_FOG_BIT, kGet, kEnum, {GL_FOG_MODE, GL_FOG_COORD_SRC, GL_FOG_DISTANCE_MODE_NV}},
    {GL_FOG_BIT, kGet, kFloat, {GL_FOG_DENSITY, GL_FOG_START, GL_FOG_END, GL_FOG_COLOR}},
    {GL_FOG_BIT | kOn, kEnable, kBoolean, {GL_FOG, GL_COLOR_SUM}},

    {GL_TEXTURE_BIT, kSpecial, kEnum, {GL_ACTIVE_TEXTURE}},
    {GL_TEXTURE_BIT, kPerTextureUnit, kName, texture_queries(), NameKind::kTexture},
    {0, kPerTextureUnit, kName, {GL_SAMPLER_BINDING}, NameKind::kSampler},
    {GL_TEXTURE_BIT | kOn, kEnablePerFixedUnit, kBoolean, {GL_TEXTURE_1D, GL_TEXTURE_2D,
      GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE, GL_TEXTURE_GEN_S, GL_TEXTURE_GEN_T,
      GL_TEXTURE_GEN_R, GL_TEXTURE_GEN_Q}},
    {GL_TEXTURE_BIT, kTexEnv, kEnum, {GL_TEXTURE_ENV_MODE, GL_COMBINE_RGB, GL_COMBINE_ALPHA}},
    {GL_TEXTURE_BIT, kTexEnv, kFloat, {GL_TEXTURE_ENV_COLOR, GL_RGB_SCALE, GL_ALPHA_SCALE,
                                       GL_TEXTURE_LOD_BIAS}},
    {GL_TEXTURE_BIT, kTexEnv, kFactor, run_of(GL_SRC0_RGB, 4)},
    {GL_TEXTURE_BIT, kTexEnv, kFactor, run_of(GL_SRC0_ALPHA, 4)},
    {GL_TEXTURE_BIT, kTexEnv, kEnum, run_of(GL_OPERAND0_RGB, 4)},
    {GL_TEXTURE_BIT, kTexEnv, kEnum, run_of(GL_OPERAND0_ALPHA, 4)},
    {GL_TEXTURE_BIT, kTexGen, kEnum, {GL_TEXTURE_GEN_MODE}},
    {GL_TEXTURE_BIT, kTexGen, kFloat, {GL_OBJECT_PLANE, GL_EYE_PLANE}},
    {0, kPerImageUnit, kName, {GL_IMAGE_BINDING_NAME}, NameKind::kTexture},
    {0, kPerImageUnit, kInteger, {GL_IMAGE_BINDING_LEVEL, GL_IMAGE_BINDING_LAYER}},
    {0, kPerImageUnit, kBoolean, {GL_IMAGE_BINDING_LAYERED}},
    {0, kPerImageUnit, kEnum, {GL_IMAGE_BINDING_ACCESS, GL_IMAGE_BINDING_FORMAT}},

    {kPixels, kGet, kFloat, {GL_ZOOM_X, GL_ZOOM_Y, GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE,
      GL_ALPHA_SCALE, GL_DEPTH_SCALE, GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS,
      GL_DEPTH_BIAS}},
    {kPixels, kGet, kInteger, {GL_INDEX_SHIFT, GL_INDEX_OFFSET}},
    {kPixels, kGet, kBoolean, {GL_MAP_COLOR, GL_MAP_STENCIL}},
    {GL_EVAL_BIT, kGet, kInteger, {GL_MAP1_GRID_SEGMENTS, GL_MAP2_GRID_SEGMENTS}},
    {GL_EVAL_BIT, kGet, kFloat, {GL_MAP1_GRID_DOMAIN, GL_MAP2_GRID_DOMAIN}},
    {GL_EVAL_BIT | kOn, kEnable, kBoolean, {GL_AUTO_NORMAL}},
    {GL_EVAL_BIT | kOn, kEnable, kBoolean, run_of(GL_MAP1_COLOR_4, 9)},
    {GL_EVAL_BIT | kOn, kEnable, kBoolean, run_of(GL_MAP2_COLOR_4, 9)},
    {GL_HINT_BIT, kGet, kEnum, {GL_PERSPECTIVE_CORRECTION_HINT, GL_POINT_SMOOTH_HINT,
      GL_LINE_SMOOTH_HINT, GL_POLYGON_SMOOTH_HINT, GL_FOG_HINT, GL_GENERATE_MIPMAP_HINT,
      GL_TEXTURE_COMPRESSION_HINT, GL_FRAGMENT_SHADER_DERIVATIVE_HINT}},
    {GL_LIST_BIT, kGet, kUnsigned, {GL_LIST_BASE}},

    {kOn, kEnable, kBoolean, {GL_FRAGMENT_PROGRAM_ARB, GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_POINT_SIZE,
                              GL_VERTEX_PROGRAM_TWO_SIDE}},
    {0, kEnable, kBoolean, {GL_BLEND_ADVANCED_COHERENT_KHR, GL_PRIMITIVE_RESTART,
      GL_PRIMITIVE_RESTART_FIXED_INDEX, GL_RASTERIZER_DISCARD, GL_SAMPLE_MASK,
      GL_TEXTURE_CUBE_MAP_SEAMLESS}},
    {0, kGet, kUnsigned, {GL_PRIMITIVE_RESTART_INDEX}},
    {0, kGet, kInteger, {GL_PATCH_VERTICES}},
    {0, kGet, kFloat, {GL_PATCH_DEFAULT_INNER_LEVEL, GL_PATCH_DEFAULT_OUTER_LEVEL}},
    {0, kGet, kName, {GL_CURRENT_PROGRAM}, NameKind::kProgram},
    {0, kGet, kName, {GL_PROGRAM_PIPELINE_BINDING}, NameKind::kPipeline},
    {0, kGet, kName, {GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING},
     NameKind::kFramebuffer},
    {0, kGet, kName, {GL_RENDERBUFFER_BINDING}, NameKind::kRenderbuffer},
    {0, kGet, kName, {GL_TRANSFORM_FEEDBACK_BINDING}, NameKind::kTransformFeedback},
  };
  // clang-format on
}

}  // namespace

std::span<const Variables> all_variables() {
  static const std::vector<Variables> kAll = [] {
    std::vector<Variables> all = rasterizer_variables();
    std::ranges::move(other_variables(), std::back_inserter(all));
    return all;
  }();
  return kAll;
}

const Variables* variables_of(const Key& key) {
  static const auto kByName = [] {
    std::multimap<GLenum, const Variables*> rows;
    for (const Variables& row : all_variables()) {
      for (const GLenum name : row.names) rows.emplace(name, &row);
    }
    return rows;
  }();
  // GL_ALPHA_SCALE is both pixel transfer and texture environment.
  const auto [first, end] = kByName.equal_range(key.name);
  const Variables* found = nullptr;
  for (auto each = first; each != end; ++each) {
    const bool has_index = each->second->query != Query::kGet;
    if (found == nullptr || has_index == (key.index != Key::kNoIndex)) found = each->second;
  }
  return found;
}

}  // namespace glreel::state
