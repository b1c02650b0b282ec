// The state that glGet and glIsEnabled give with no selector.

#include "format/registry/size_rules.h"
#include "replayer/state/state.h"

namespace glreel::state {
namespace {

// A call whose arguments are `key`, if there is one, and then the answers to `queries`.
struct Setter {
  format::FunctionId function;
  GLenum key;
  std::array<GLenum, 4> queries;
};

// State that each viewport or draw buffer has, and one call sets for all.
struct Family {
  Setter all;
  format::FunctionId one;
  GLenum count;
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
  {{id::glViewport, 0, {GL_VIEWPORT}}, id::glViewportIndexedf, GL_MAX_VIEWPORTS},
  {{id::glScissor, 0, {GL_SCISSOR_BOX}}, id::glScissorIndexed, GL_MAX_VIEWPORTS},
  {{id::glColorMask, 0, {GL_COLOR_WRITEMASK}}, id::glColorMaski, GL_MAX_DRAW_BUFFERS},
  {{id::glBlendFuncSeparate, 0,
    {GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA}},
   id::glBlendFuncSeparatei, GL_MAX_DRAW_BUFFERS},
  {{id::glBlendEquationSeparate, 0, {GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA}},
   id::glBlendEquationSeparatei, GL_MAX_DRAW_BUFFERS},
};

constexpr GLenum kEnables[] = {
  GL_ALPHA_TEST, GL_AUTO_NORMAL, GL_BLEND_ADVANCED_COHERENT_KHR, GL_COLOR_LOGIC_OP, GL_COLOR_SUM,
  GL_CULL_FACE, GL_DEPTH_CLAMP, GL_DEPTH_TEST, GL_DITHER, GL_FOG, GL_FRAGMENT_PROGRAM_ARB,
  GL_FRAMEBUFFER_SRGB, GL_LIGHTING, GL_LINE_SMOOTH, GL_LINE_STIPPLE, GL_MULTISAMPLE, GL_NORMALIZE,
  GL_POINT_SMOOTH, GL_POINT_SPRITE, GL_POLYGON_OFFSET_FILL, GL_POLYGON_OFFSET_LINE,
  GL_POLYGON_OFFSET_POINT, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE, GL_PRIMITIVE_RESTART,
  GL_PRIMITIVE_RESTART_FIXED_INDEX, GL_PROGRAM_POINT_SIZE, GL_RASTERIZER_DISCARD, GL_RESCALE_NORMAL,
  GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_COVERAGE, GL_SAMPLE_MASK,
  GL_SAMPLE_SHADING, GL_STENCIL_TEST, GL_STENCIL_TEST_TWO_SIDE_EXT, GL_TEXTURE_CUBE_MAP_SEAMLESS,
  GL_VERTEX_PROGRAM_ARB, GL_VERTEX_PROGRAM_TWO_SIDE,
};
// clang-format on

// Asks in the type that the setter takes, so that nothing is rounded.
std::optional<std::vector<double>> answers(LiveGl& gl, const Setter& setter,
                                           std::optional<GLuint> index = {}) {
  const std::span parameters = format::all_functions()[setter.function].parameters();
  const std::size_t first = setter.key != 0 || index ? 1 : 0;
  std::vector<double> values;
  const auto append = [&]<typename T>(void (*plain)(GLenum, T*),
                                      void (*indexed)(GLenum, GLuint, T*), GLenum name) {
    const auto answer = index ? gl.ask<T>(indexed, name, *index) : gl.ask<T>(plain, name);
    if (answer) {
      values.insert(values.end(), answer->begin(),
                    answer->begin() + format::SizeRules::value_count(name));
    }
    return answer.has_value();
  };
  for (const GLenum name : setter.queries) {
    if (name == 0) break;
    const format::Type type = parameters[first + values.size()].type;
    const bool answered =
        type == format::Type::kFloat    ? append(gl.glGetFloatv, gl.glGetFloati_v, name)
        : type == format::Type::kDouble ? append(gl.glGetDoublev, gl.glGetDoublei_v, name)
                                        : append(gl.glGetIntegerv, gl.glGetIntegeri_v, name);
    if (!answered) return {};
  }
  return values;
}

Script read_setting(LiveGl& gl, const Setter& setter, std::optional<GLuint> index = {}) {
  const auto values = answers(gl, setter, index);
  if (!values) return {};
  std::vector<Arg> args;
  if (setter.key != 0 || index) args.emplace_back(index.value_or(setter.key));
  const std::vector<GLfloat> floats(values->begin(), values->end());
  if (format::all_functions()[setter.function].parameters().back().is_pointer()) {
    args.emplace_back(floats);
  } else {
    args.insert(args.end(), values->begin(), values->end());
  }
  return Script().call(setter.function, args);
}

Script read_family(LiveGl& gl, const Family& family) {
  const Setter one{family.one, 0, family.all.queries};
  const auto common = answers(gl, one, 0);
  Script others;
  for (GLint i = 1, count = gl.integer(family.count); common && i < count; ++i) {
    if (answers(gl, one, i) != common) others.add(read_setting(gl, one, i));
  }
  Script script = read_setting(gl, family.all);
  // glViewport takes no fractions.
  if (common && (!others.empty() || common != answers(gl, family.all))) {
    script.add(read_setting(gl, one, 0));
  }
  return script.add(others);
}

Script read_indexed_enable(LiveGl& gl, GLenum name, GLenum count) {
  Script script = read_enable(gl, name);
  for (GLint i = 1, end = gl.integer(count); i < end; ++i) {
    const std::optional<bool> enabled = gl.is_enabled(name, i);
    if (enabled && enabled != gl.is_enabled(name)) {
      script.call(*enabled ? id::glEnablei : id::glDisablei, {name, i});
    }
  }
  return script;
}

void read_stencil(LiveGl& gl, State& state) {
  // EXT_stencil_two_side keeps a back face of its own, behind a selector.
  const GLint face = gl.integer(GL_ACTIVE_STENCIL_FACE_EXT);
  const auto choose = [&](GLenum chosen) {
    if (face != 0) gl.glActiveStencilFaceEXT(chosen);
  };
  for (const auto& [front, back] : kStencilSetters) {
    choose(GL_FRONT);
    Script& both = state.add() = read_setting(gl, front);
    if (answers(gl, back) != answers(gl, front)) both.add(read_setting(gl, back));
    Script& other = state.add();
    if (face == 0) continue;
    choose(GL_BACK);
    other.call(id::glActiveStencilFaceEXT, {GL_BACK}).add(read_setting(gl, front));
    other.call(id::glActiveStencilFaceEXT, {GL_FRONT});
  }
  choose(face);
  Script& selector = state.add_selector();
  if (face != 0) selector.call(id::glActiveStencilFaceEXT, {face});
}

void read_polygon_state(LiveGl& gl, State& state) {
  Script& offset = state.add() = read_setting(
      gl, {id::glPolygonOffset, 0, {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS}});
  if (gl.first<GLfloat>(gl.glGetFloatv, GL_POLYGON_OFFSET_CLAMP) != 0) {
    offset = read_setting(
        gl, {id::glPolygonOffsetClamp,
             0,
             {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS, GL_POLYGON_OFFSET_CLAMP}});
  }
  Script& mode = state.add();
  if (const auto modes = gl.ask<GLint>(gl.glGetIntegerv, GL_POLYGON_MODE)) {
    const GLint back = (*modes)[1];
    mode.call(id::glPolygonMode, {GL_FRONT_AND_BACK, modes->front()});
    if (back != 0 && back != modes->front()) mode.call(id::glPolygonMode, {GL_BACK, back});
  }
}

}  // namespace

void read_plain_state(LiveGl& gl, format::Api api, State& state) {
  for (const Setter& setter : kSetters) state.add() = read_setting(gl, setter);
  for (const auto& [function, names] : kParameters) {
    for (const GLenum name : names) state.add() = read_setting(gl, {function, name, {name}});
  }
  for (const Family& family : kFamilies) state.add() = read_family(gl, family);
  const bool is_es = api == format::Api::kGles;
  state.add() =
      read_setting(gl, {is_es ? id::glClearDepthf : id::glClearDepth, 0, {GL_DEPTH_CLEAR_VALUE}});
  state.add() =
      read_family(gl, {{is_es ? id::glDepthRangef : id::glDepthRange, 0, {GL_DEPTH_RANGE}},
                       is_es ? id::glDepthRangeIndexedfOES : id::glDepthRangeIndexed,
                       GL_MAX_VIEWPORTS});
  state.add() = read_setting(gl, {id::glSampleMaski, 0, {GL_SAMPLE_MASK_VALUE}}, 0);
  read_stencil(gl, state);
  read_polygon_state(gl, state);

  for (const GLenum name : kEnables) state.add() = read_enable(gl, name);
  for (GLenum i = 0; i < 9; ++i) {
    for (const GLenum first : {GL_MAP1_COLOR_4, GL_MAP2_COLOR_4}) {
      state.add() = read_enable(gl, first + i);
    }
  }
  for (GLint i = 0, count = gl.integer(GL_MAX_CLIP_DISTANCES); i < count; ++i) {
    state.add() = read_enable(gl, GL_CLIP_DISTANCE0 + i);
  }
  state.add() = read_indexed_enable(gl, GL_BLEND, GL_MAX_DRAW_BUFFERS);
  state.add() = read_indexed_enable(gl, GL_SCISSOR_TEST, GL_MAX_VIEWPORTS);
}

}  // namespace glreel::state
