// The device gives a draw's primitives back through transform feedback, and they are clipped here.

#include <algorithm>
#include <vector>

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/draw/selection_hits.h"
#include "replayer/software/gl/state/selection.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {
namespace {

constexpr uint64_t kMaxSelectedPrimitives = 1 << 22;

struct SelectedVertex {
  Vec4 position;
  Vec4 clip_vertex;
};
using SelectedShape = std::vector<SelectedVertex>;

// Sutherland-Hodgman. A line is a polygon that goes there and back, and a point one that stays.
void keep_inside(SelectedShape& shape, Vec4 SelectedVertex::*member, const Vec4& plane) {
  const auto distance = [&](const SelectedVertex& vertex) {
    const Vec4& v = vertex.*member;
    return plane[0] * v[0] + plane[1] * v[1] + plane[2] * v[2] + plane[3] * v[3];
  };
  SelectedShape kept;
  for (size_t i = 0; i < shape.size(); ++i) {
    const SelectedVertex& from = shape[i];
    const SelectedVertex& to = shape[(i + 1) % shape.size()];
    if (distance(from) >= 0) kept.push_back(from);
    if (!(distance(from) * distance(to) < 0)) continue;
    const float share = distance(from) / (distance(from) - distance(to));
    SelectedVertex& crossing = kept.emplace_back();
    for (size_t c = 0; c < 4; ++c) {
      crossing.position[c] = from.position[c] + share * (to.position[c] - from.position[c]);
      crossing.clip_vertex[c] =
          from.clip_vertex[c] + share * (to.clip_vertex[c] - from.clip_vertex[c]);
    }
  }
  shape = std::move(kept);
}

void clip_to_view(SelectedShape& shape, const raster::RasterState& state) {
  for (const Vec4& plane : {Vec4{1, 0, 0, 1}, {-1, 0, 0, 1}, {0, 1, 0, 1}, {0, -1, 0, 1}}) {
    keep_inside(shape, &SelectedVertex::position, plane);
  }
  if (!state.depth_clamp) {
    keep_inside(shape, &SelectedVertex::position, {0, 0, 1, state.depth_zero_to_one ? 0.0F : 1.0F});
    keep_inside(shape, &SelectedVertex::position, {0, 0, -1, 1});
  }
  for (const unsigned index : SetBits(state.clip_enables)) {
    keep_inside(shape, &SelectedVertex::clip_vertex, state.clip_planes[index]);
  }
}

// The determinant of the corners' (x, y, w) has the sign of the visible part's area.
bool is_culled(const SelectedShape& triangle, const raster::RasterState& state) {
  float area = 0;
  for (size_t i = 0; i < 3; ++i) {
    const Vec4& b = triangle[(i + 1) % 3].position;
    const Vec4& c = triangle[(i + 2) % 3].position;
    area += triangle[i].position[3] * (b[0] * c[1] - b[1] * c[0]);
  }
  return (area > 0) != state.front_is_clockwise ? state.cull_front : state.cull_back;
}

}  // namespace

void select_primitives(Context& context, raster::Draw draw) {
  draw.raster.discard = true;
  const uint64_t count = context.device().draw(draw).primitives_generated;
  if (count > kMaxSelectedPrimitives)
    return context.report_unsupported("selecting among more than 2^22 primitives");

  namespace slot = shader::slot;
  const auto& last_stage = draw.geometry.program ? draw.geometry.program : draw.vertex.program;
  const uint32_t clip_vertex =
      shader::writes_output(*last_stage, slot::kClipVertex) ? slot::kClipVertex : slot::kPosition;
  std::array<raster::FeedbackOutput, 8> outputs;
  for (uint32_t i = 0; i < outputs.size(); ++i)
    outputs[i] = {(i < 4 ? slot::kPosition : clip_vertex) + i % 4, 0, 4 * i};
  SelectedShape vertices(3 * count);
  const raster::FeedbackBuffer buffer{std::as_writable_bytes(std::span(vertices)),
                                      sizeof(SelectedVertex)};
  draw.feedback_outputs = outputs;
  draw.feedback_buffers = {&buffer, 1};
  const raster::DrawResult result = context.device().draw(draw);

  const raster::Viewport& viewport = draw.viewports[0];
  for (uint64_t i = 0; i < result.primitives_written; ++i) {
    const uint64_t corners = result.vertices_written / result.primitives_written;
    SelectedShape shape(vertices.data() + i * corners, vertices.data() + (i + 1) * corners);
    if (corners == 3 && is_culled(shape, draw.raster)) continue;
    clip_to_view(shape, draw.raster);
    for (const SelectedVertex& vertex : shape) {
      const float z = vertex.position[2] / vertex.position[3];
      const float share = saturate(draw.raster.depth_zero_to_one ? z : z / 2 + 0.5F);
      record_hit(context, viewport.near_depth + share * (viewport.far_depth - viewport.near_depth));
    }
  }
}

}  // namespace glreel::software::gl
