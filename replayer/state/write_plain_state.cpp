// The state that belongs to no texture unit, light or object.

#include <algorithm>
#include <array>
#include <cmath>
#include "replayer/state/variables.h"
#include "replayer/state/write_context.h"

namespace glreel::state {
namespace {

// A call whose arguments are `key`, if there is one, and then the values of `queries`.
struct Setter {
  format::FunctionId function;
  GLenum key;
  std::array<GLenum, 4> queries;
};

// State that each viewport or draw buffer has, and one call sets for all.
struct Family {
  Setter all;
  format::FunctionId one;
};

// clang-format off
constexpr Setter kSetters[] = {
  {id::glAlphaFunc, 0, {GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF}},
  {id::glBlendColor, 0, {GL_BLEND_COLOR}},
  {id::glClearAccum, 0, {GL_ACCUM_CLEAR_VALUE}},
  {id::glClearColor, 0, {GL_COLOR_CLEAR_VALUE}},
  {id::glClearStencil, 0, {GL_STENCIL_CLEAR_VALUE}},
  {id::glClipControl, 0, {GL_CLIP_ORIGIN, GL_CLIP_DEPTH_MODE}},
  {id::glCullFace, 0, {GL_CULL_FACE_MODE}},
  {id::glDepthFunc, 0, {GL_DEPTH_FUNC}},
  {id::glDepthMask, 0, {GL_DEPTH_WRITEMASK}},
  {id::glFrontFace, 0, {GL_FRONT_FACE}},
  {id::glLineStipple, 0, {GL_LINE_STIPPLE_REPEAT, GL_LINE_STIPPLE_PATTERN}},
  {id::glLineWidth, 0, {GL_LINE_WIDTH}},
  {id::glListBase, 0, {GL_LIST_BASE}},
  {id::glLogicOp, 0, {GL_LOGIC_OP_MODE}},
  {id::glMapGrid1f, 0, {GL_MAP1_GRID_SEGMENTS, GL_MAP1_GRID_DOMAIN}},
  {id::glMinSampleShading, 0, {GL_MIN_SAMPLE_SHADING_VALUE}},
  {id::glPixelZoom, 0, {GL_ZOOM_X, GL_ZOOM_Y}},
  {id::glPointSize, 0, {GL_POINT_SIZE}},
  {id::glPrimitiveRestartIndex, 0, {GL_PRIMITIVE_RESTART_INDEX}},
  {id::glProvokingVertex, 0, {GL_PROVOKING_VERTEX}},
  {id::glSampleCoverage, 0, {GL_SAMPLE_COVERAGE_VALUE, GL_SAMPLE_COVERAGE_INVERT}},
  {id::glShadeModel, 0, {GL_SHADE_MODEL}},
};

// Each of these is both a setter's first argument and the query for its second.
const std::vector<std::pair<format::FunctionId, std::vector<GLenum>>> kParameters = {
  {id::glClampColor, {GL_CLAMP_VERTEX_COLOR, GL_CLAMP_FRAGMENT_COLOR, GL_CLAMP_READ_COLOR}},
  {id::glFogfv, {GL_FOG_MODE, GL_FOG_DENSITY, GL_FOG_START, GL_FOG_END, GL_FOG_COLOR,
                 GL_FOG_COORD_SRC, GL_FOG_DISTANCE_MODE_NV}},
  {id::glHint, {GL_PERSPECTIVE_CORRECTION_HINT, GL_POINT_SMOOTH_HINT, GL_LINE_SMOOTH_HINT,
                GL_POLYGON_SMOOTH_HINT, GL_FOG_HINT, GL_GENERATE_MIPMAP_HINT,
                GL_TEXTURE_COMPRESSION_HINT, GL_FRAGMENT_SHADER_DERIVATIVE_HINT}},
  {id::glLightModelfv, {GL_LIGHT_MODEL_AMBIENT, GL_LIGHT_MODEL_LOCAL_VIEWER,
                        GL_LIGHT_MODEL_TWO_SIDE, GL_LIGHT_MODEL_COLOR_CONTROL}},
  {id::glPatchParameteri, {GL_PATCH_VERTICES}},
  {id::glPatchParameterfv, {GL_PATCH_DEFAULT_INNER_LEVEL, GL_PATCH_DEFAULT_OUTER_LEVEL}},
  {id::glPixelTransferf, {GL_MAP_COLOR, GL_MAP_STENCIL, GL_INDEX_SHIFT, GL_INDEX_OFFSET,
                          GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE, GL_ALPHA_SCALE,
                          GL_DEPTH_SCALE, GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS,
                          GL_DEPTH_BIAS}},
  {id::glPointParameterfv, {GL_POINT_SIZE_MIN, GL_POINT_SIZE_MAX, GL_POINT_FADE_THRESHOLD_SIZE,
                            GL_POINT_DISTANCE_ATTENUATION, GL_POINT_SPRITE_COORD_ORIGIN}},
};

// The front face's call sets both faces, as it does in GLES 1.1; the back face's follows.
constexpr std::pair<Setter, Setter> kStencilSetters[] = {
  {{id::glStencilFunc, 0, {GL_STENCIL_FUNC, GL_STENCIL_REF, GL_STENCIL_VALUE_MASK}},
   {id::glStencilFuncSeparate, GL_BACK,
    {GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_REF, GL_STENCIL_BACK_VALUE_MASK}}},
  {{id::glStencilOp, 0, {GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS}},
   {id::glStencilOpSeparate, GL_BACK,
    {GL_STENCIL_BACK_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS}}},
  {{id::glStencilMask, 0, {GL_STENCIL_WRITEMASK}},
   {id::glStencilMaskSeparate, GL_BACK, {GL_STENCIL_BACK_WRITEMASK}}},
};

constexpr Family kFamilies[] = {
  {{id::glViewport, 0, {GL_VIEWPORT}}, id::glViewportIndexedf},
  {{id::glScissor, 0, {GL_SCISSOR_BOX}}, id::glScissorIndexed},
  {{id::glColorMask, 0, {GL_COLOR_WRITEMASK}}, id::glColorMaski},
  {{id::glBlendFuncSeparate, 0,
    {GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA}},
   id::glBlendFuncSeparatei},
  {{id::glBlendEquationSeparate, 0, {GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA}},
   id::glBlendEquationSeparatei},
};

// clang-format on

std::vector<Key> keys_of(const Setter& setter, int index = Key::kNoIndex, GLenum of = 0) {
  std::vector<Key> keys;
  for (const GLenum name : setter.queries) {
    if (name != 0) keys.push_back({name, index, of});
  }
  return keys;
}

bool are_equal(const Values& values, const std::vector<Key>& a, const std::vector<Key>& b) {
  return std::ranges::equal(a, b, [&](const Key& one, const Key& other) {
    return std::ranges::equal(values.numbers(one), values.numbers(other));
  });
}

Script write_setting(const Values& values, const Setter& setter, GLenum of = 0) {
  return call_with(setter.function,
                   setter.key != 0 ? std::vector<Arg>{setter.key} : std::vector<Arg>(), values,
                   keys_of(setter, Key::kNoIndex, of));
}

Script write_family(const Values& values, const Family& family) {
  const std::vector<Key> first = keys_of(family.all, 0);
  Script others;
  for (int i = 1; i < values.index_count(first[0].name); ++i) {
    const std::vector<Key> own = keys_of(family.all, i);
    if (!are_equal(values, own, first)) others.add(call_with(family.one, {i}, values, own));
  }
  // glViewport takes no fractions.
  const auto is_whole = [](double number) { return number == std::floor(number); };
  const bool has_fraction = family.all.function == id::glViewport &&
                            !std::ranges::all_of(values.numbers(first[0]), is_whole);
  Script script = call_with(family.all.function, {}, values, first);
  if (!others.empty() || has_fraction) script.add(call_with(family.one, {0}, values, first));
  return script.add(others);
}

Script write_indexed_enable(const Values& values, GLenum name) {
  Script script = write_enable(values, {name, 0});
  for (int i = 1; i < values.index_count(name); ++i) {
    const bool is_on = values.integer({name, i}) != 0;
    if (is_on != (values.integer({name, 0}) != 0))
      script.call(is_on ? id::glEnablei : id::glDisablei, {name, i});
  }
  return script;
}

void write_stencil(const Values& values, Settings& settings) {
  for (const auto& [front, back] : kStencilSetters) {
    Script& both = settings.add() = write_setting(values, front);
    if (!are_equal(values, keys_of(back), keys_of(front))) both.add(write_setting(values, back));
    const Script second_face = write_setting(values, front, GL_STENCIL_TEST_TWO_SIDE_EXT);
    Script& other = settings.add();
    if (second_face.empty()) continue;
    other.call(id::glActiveStencilFaceEXT, {GL_BACK}).add(second_face);
    other.call(id::glActiveStencilFaceEXT, {GL_FRONT});
  }
  settings.add_selector() =
      call_with(id::glActiveStencilFaceEXT, {}, values, {{GL_ACTIVE_STENCIL_FACE_EXT}});
}

void write_polygon_state(const Values& values, Settings& settings) {
  Setter offset{id::glPolygonOffset, 0, {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS}};
  if (const auto clamp = values.numbers({GL_POLYGON_OFFSET_CLAMP});
      !clamp.empty() && clamp[0] != 0) {
    offset.function = id::glPolygonOffsetClamp;
    offset.queries[2] = GL_POLYGON_OFFSET_CLAMP;
  }
  settings.add() = write_setting(values, offset);
  Script& mode = settings.add();
  if (const auto modes = values.numbers({GL_POLYGON_MODE}); !modes.empty()) {
    mode.call(id::glPolygonMode, {GL_FRONT_AND_BACK, modes[0]});
    if (modes[1] != 0 && modes[1] != modes[0]) mode.call(id::glPolygonMode, {GL_BACK, modes[1]});
  }
}

}  // namespace

void write_plain_state(const Values& values, format::Api api, Settings& settings) {
  for (const Setter& setter : kSetters) settings.add() = write_setting(values, setter);
  for (const auto& [function, names] : kParameters) {
    for (const GLenum name : names)
      settings.add() = write_setting(values, {function, name, {name}});
  }
  for (const Family& family : kFamilies) settings.add() = write_family(values, family);
  const bool is_es = api == format::Api::kGles;
  settings.add() = write_setting(
      values, {is_es ? id::glClearDepthf : id::glClearDepth, 0, {GL_DEPTH_CLEAR_VALUE}});
  settings.add() =
      write_family(values, {{is_es ? id::glDepthRangef : id::glDepthRange, 0, {GL_DEPTH_RANGE}},
                            is_es ? id::glDepthRangeIndexedfOES : id::glDepthRangeIndexed});
  settings.add() = call_with(id::glSampleMaski, {0}, values, {{GL_SAMPLE_MASK_VALUE, 0}});
  write_stencil(values, settings);
  write_polygon_state(values, settings);

  for (const Variables& row : all_variables()) {
    for (const GLenum name : row.names) {
      // That one goes with the material.
      if (row.query == Query::kEnable && name != GL_COLOR_MATERIAL)
        settings.add() = write_enable(values, {name});
      if (row.query == Query::kEnablePerViewport || row.query == Query::kEnablePerDrawBuffer) {
        settings.add() = write_indexed_enable(values, name);
      }
    }
  }
}

}  // namespace glreel::state
