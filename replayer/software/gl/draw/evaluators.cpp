// Bezier curves and surfaces. GL 4.6 compatibility, 21.1.

#include <algorithm>
#include <utility>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/immediate_draw.h"
#include "replayer/software/gl/fixed/matrix.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

constexpr int kMaxOrder = 30;
constexpr int64_t kMaxMeshPoints = 1 << 22;

struct MapTarget {
  unsigned attribute;
  int components;
};

// From GL_MAP1_COLOR_4. Where two targets feed one attribute, the later one wins.
constexpr MapTarget kMapTargets[] = {
    {attribute::kColor, 4},    {attribute::kColorIndex, 1}, {attribute::kNormal, 3},
    {attribute::kTexCoord, 1}, {attribute::kTexCoord, 2},   {attribute::kTexCoord, 3},
    {attribute::kTexCoord, 4}, {attribute::kPosition, 3},   {attribute::kPosition, 4}};

struct MapAxis {
  float from = 0;
  float to = 1;
  int order = 1;  // Or, for a grid, its number of steps.
};

// A curve is a surface of order 1 in v.
struct Map {
  MapAxis u, v;
  std::vector<Vec4> points{{0, 0, 0, 1}};  // By u, then v.
};

struct Evaluators {
  std::array<std::array<Map, std::size(kMapTargets)>, 2> maps;  // By dimensions, less 1.
};

struct Grids {
  MapAxis curve, u, v;
};

struct CurvePoint {
  Vec4 value{};
  Vec4 slope{};
};

// De Casteljau's algorithm. Its last two points span the tangent.
CurvePoint evaluate_curve(std::span<const Vec4> controls, float t) {
  std::array<Vec4, kMaxOrder> points;
  std::copy(controls.begin(), controls.end(), points.begin());
  CurvePoint result;
  for (size_t count = controls.size(); count > 1; --count) {
    for (size_t c = 0; c < 4; ++c) {
      result.slope[c] = (points[1][c] - points[0][c]) * static_cast<float>(controls.size() - 1);
      for (size_t i = 0; i + 1 < count; ++i)
        points[i][c] = (1 - t) * points[i][c] + t * points[i + 1][c];
    }
  }
  result.value = points[0];
  return result;
}

struct SurfacePoint {
  Vec4 value, along_u, along_v;
};

SurfacePoint evaluate_map(const Map& map, float u, float v) {
  std::array<Vec4, kMaxOrder> values;
  std::array<Vec4, kMaxOrder> slopes;
  for (int i = 0; i < map.u.order; ++i) {
    const auto row = std::span(map.points).subspan(i * map.v.order, map.v.order);
    const CurvePoint point = evaluate_curve(row, (v - map.v.from) / (map.v.to - map.v.from));
    values[i] = point.value;
    slopes[i] = point.slope;
  }
  const float t = (u - map.u.from) / (map.u.to - map.u.from);
  const CurvePoint point = evaluate_curve(std::span(values).first(map.u.order), t);
  return {point.value, point.slope, evaluate_curve(std::span(slopes).first(map.u.order), t).value};
}

Vec4 surface_normal(const SurfacePoint& point) {
  // The derivatives of (x, y, z) / w, but for a positive factor.
  Vec4 a{};
  Vec4 b{};
  for (size_t c = 0; c < 3; ++c) {
    a[c] = point.along_u[c] * point.value[3] - point.along_u[3] * point.value[c];
    b[c] = point.along_v[c] * point.value[3] - point.along_v[3] * point.value[c];
  }
  return normalized(
      {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0});
}

// Makes a vertex. The current values are left as they were.
template <int kDimensions>
void evaluate_vertex(Context& context, float u, float v) {
  const auto& on = context.state<Enables>();
  const uint32_t enabled = kDimensions == 1 ? on.map1 : on.map2;
  if ((context.modes & mode::kInsideBegin) == 0) return;
  std::array<Vec4, attribute::kCount> values;
  uint32_t evaluated = 0;
  for (const unsigned target : SetBits(enabled)) {
    const SurfacePoint point =
        evaluate_map(context.state<Evaluators>().maps[kDimensions - 1][target], u, v);
    const unsigned index = kMapTargets[target].attribute;
    values[index] = point.value;
    evaluated |= 1U << index;
    if (index == attribute::kPosition && kDimensions == 2 && on.auto_normal != 0) {
      values[attribute::kNormal] = surface_normal(point);
      evaluated |= 1U << attribute::kNormal;
    }
  }
  if (!has_bit(evaluated, attribute::kPosition)) return;
  auto& immediate = context.state<Immediate>();
  const auto exchange_with_current = [&] {
    for (const unsigned index : SetBits(evaluated & ~(1U << attribute::kPosition))) {
      const Vec4 old = immediate.current_color(index);
      immediate.set(index, raster::to_texel(std::exchange(values[index], old)));
    }
  };
  exchange_with_current();
  immediate.add_vertex(raster::to_texel(values[attribute::kPosition]));
  exchange_with_current();
}

template <int kDimensions, typename T>
GlError define_map(Context& context, GLenum target, const MapAxis& u, GLint u_stride,
                   const MapAxis& v, GLint v_stride, const T* points) {
  const unsigned index = target - (kDimensions == 1 ? GL_MAP1_COLOR_4 : GL_MAP2_COLOR_4);
  if (index >= std::size(kMapTargets)) return GlError::kInvalidEnum;
  const int components = kMapTargets[index].components;
  for (const MapAxis& axis : {u, v}) {
    if (axis.from == axis.to || axis.order < 1 || axis.order > kMaxOrder)
      return GlError::kInvalidValue;
  }
  if (u_stride < components || v_stride < components || points == nullptr)
    return GlError::kInvalidValue;
  if (context.active_texture != 0) return GlError::kInvalidOperation;
  Map& map = context.state<Evaluators>().maps[kDimensions - 1][index];
  map = {u, v, std::vector<Vec4>(u.order * v.order, {0, 0, 0, 1})};
  for (int64_t i = 0; i < std::ssize(map.points); ++i) {
    std::copy_n(points + i / v.order * u_stride + i % v.order * v_stride, components,
                map.points[i].begin());
  }
  return GlError::kNone;
}

template <typename T>
GlError map_1d(Context& context, GLenum target, float from, float to, GLint stride, GLint order,
               const T* points) {
  return define_map<1>(context, target, {from, to, order}, stride, {}, stride, points);
}

template <typename T>
GlError map_2d(Context& context, GLenum target, float u1, float u2, GLint u_stride, GLint u_order,
               float v1, float v2, GLint v_stride, GLint v_order, const T* points) {
  return define_map<2>(context, target, {u1, u2, u_order}, u_stride, {v1, v2, v_order}, v_stride,
                       points);
}

GlError map_grid_1d(Context& context, GLint steps, float from, float to) {
  if (steps < 1) return GlError::kInvalidValue;
  context.state<Grids>().curve = {from, to, steps};
  return GlError::kNone;
}

GlError map_grid_2d(Context& context, GLint u_steps, float u1, float u2, GLint v_steps, float v1,
                    float v2) {
  if (u_steps < 1 || v_steps < 1) return GlError::kInvalidValue;
  context.state<Grids>().u = {u1, u2, u_steps};
  context.state<Grids>().v = {v1, v2, v_steps};
  return GlError::kNone;
}

void eval_coord_1d(Context& context, float u) { evaluate_vertex<1>(context, u, 0); }
void eval_coord_1dv(Context& context, Parameters u) { evaluate_vertex<1>(context, u.number(), 0); }
void eval_coord_2dv(Context& context, Parameters uv) {
  evaluate_vertex<2>(context, uv.number(0), uv.number(1));
}

// The last step is exactly the end, so that patches meet.
float grid_position(const MapAxis& grid, int64_t step) {
  if (step == grid.order) return grid.to;
  return grid.from +
         static_cast<float>(step) * ((grid.to - grid.from) / static_cast<float>(grid.order));
}

void eval_point_1d(Context& context, int64_t i) {
  eval_coord_1d(context, grid_position(context.state<Grids>().curve, i));
}

void eval_point_2d(Context& context, int64_t i, int64_t j) {
  const auto& grids = context.state<Grids>();
  evaluate_vertex<2>(context, grid_position(grids.u, i), grid_position(grids.v, j));
}

// One primitive, of what `point` makes for each of first to last.
template <typename Point>
void draw_run(Context& context, GLenum mode, int64_t first, int64_t last, Point point) {
  if (const GlError error = ImmediateDraw::begin(context, mode); failed(error))
    return context.record(error);
  for (int64_t i = first; i <= last; ++i) point(i);
  ImmediateDraw::end(context);
}

GlError eval_mesh_1d(Context& context, GLenum mode, int64_t first, int64_t last) {
  if (mode != GL_POINT && mode != GL_LINE) return GlError::kInvalidEnum;
  if (last - first >= kMaxMeshPoints) return context.unsupported("meshes of more than 2^22 points");
  draw_run(context, mode == GL_POINT ? GL_POINTS : GL_LINE_STRIP, first, last,
           [&](int64_t i) { eval_point_1d(context, i); });
  return GlError::kNone;
}

GlError eval_mesh_2d(Context& context, GLenum mode, int64_t i1, int64_t i2, int64_t j1,
                     int64_t j2) {
  if (mode < GL_POINT || mode > GL_FILL) return GlError::kInvalidEnum;
  if (i2 < i1 || j2 < j1) return GlError::kNone;
  if (i2 - i1 + 1 > kMaxMeshPoints / (j2 - j1 + 1))
    return context.unsupported("meshes of more than 2^22 points");
  const GLenum primitive = mode == GL_POINT  ? GL_POINTS
                           : mode == GL_LINE ? GL_LINE_STRIP
                                             : GL_TRIANGLE_STRIP;
  for (int64_t j = j1; j <= (mode == GL_FILL ? j2 - 1 : j2); ++j) {
    draw_run(context, primitive, i1, i2, [&](int64_t i) {
      eval_point_2d(context, i, j);
      if (mode == GL_FILL) eval_point_2d(context, i, j + 1);
    });
  }
  for (int64_t i = i1; mode == GL_LINE && i <= i2; ++i) {
    draw_run(context, primitive, j1, j2, [&](int64_t j) { eval_point_2d(context, i, j); });
  }
  return GlError::kNone;
}

void install_evaluators(format::FunctionTable& gl) {
  listed<map_1d<GLfloat>>(gl.glMap1f);
  listed<map_1d<GLdouble>>(gl.glMap1d);
  listed<map_2d<GLfloat>>(gl.glMap2f);
  listed<map_2d<GLdouble>>(gl.glMap2d);
  listed<map_grid_1d>(gl.glMapGrid1f);
  listed<map_grid_1d>(gl.glMapGrid1d);
  listed<map_grid_2d>(gl.glMapGrid2f);
  listed<map_grid_2d>(gl.glMapGrid2d);
  listed<eval_mesh_1d>(gl.glEvalMesh1);
  listed<eval_mesh_2d>(gl.glEvalMesh2);
  per_vertex<eval_coord_1d>(gl.glEvalCoord1f);
  per_vertex<eval_coord_1d>(gl.glEvalCoord1d);
  per_vertex<eval_coord_1dv>(gl.glEvalCoord1fv);
  per_vertex<eval_coord_1dv>(gl.glEvalCoord1dv);
  per_vertex<evaluate_vertex<2>>(gl.glEvalCoord2f);
  per_vertex<evaluate_vertex<2>>(gl.glEvalCoord2d);
  per_vertex<eval_coord_2dv>(gl.glEvalCoord2fv);
  per_vertex<eval_coord_2dv>(gl.glEvalCoord2dv);
  per_vertex<eval_point_1d>(gl.glEvalPoint1);
  per_vertex<eval_point_2d>(gl.glEvalPoint2);
}

bool get_evaluator_state(Context& context, GLenum name, StateValue& value) {
  const auto& grids = context.state<Grids>();
  switch (name) {
    case GL_MAX_EVAL_ORDER: return value.set(kMaxOrder);
    case GL_MAP1_GRID_DOMAIN: return value.set(grids.curve.from, grids.curve.to);
    case GL_MAP1_GRID_SEGMENTS: return value.set(grids.curve.order);
    case GL_MAP2_GRID_DOMAIN: return value.set(grids.u.from, grids.u.to, grids.v.from, grids.v.to);
    case GL_MAP2_GRID_SEGMENTS: return value.set(grids.u.order, grids.v.order);
    default: return false;
  }
}

void push_grids(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_EVAL_BIT) != 0) save_whole<Grids>(context, saved);
}

}  // namespace

extern const Topic kEvaluatorTopic{
    .install = install_evaluators, .get = get_evaluator_state, .push_attrib = push_grids};

}  // namespace glreel::software::gl
