#include "replayer/software/raster/setup.h"

#include <algorithm>
#include <utility>

#include "replayer/software/raster/clipper.h"
#include "replayer/software/raster/draw_record.h"
#include "replayer/software/raster/shapes.h"

namespace glreel::software::raster {
namespace {

// Zeros, four of window coordinates, two snapped, outcodes, and the clip distances.
constexpr uint32_t kScratchColumns = 8 + shader::kMaxClipDistances;

class Setup {
 public:
  Setup(const SetupJob& job, Arena& arena, std::vector<const Triangle*>& out)
      : state_(job.draw->raster),
        program_(last_vertex_stage(*job.draw)),
        mesh_(*job.mesh),
        primitives_(*job.primitives),
        shapes_(state_, *mesh_.draw, arena, out, *job.stipple_counter),
        layers_(column(shader::slot::kLayer)),
        viewports_(column(shader::slot::kViewportIndex)),
        ids_(column(shader::slot::kPrimitiveId)),
        planes_(outside::kSides | (state_.depth_clamp ? 0 : outside::kNear | outside::kFar) |
                state_.clip_enables << outside::kFirstDistanceBit),
        clockwise_is_front_(state_.front_is_clockwise != state_.origin_upper_left) {}

  void project(const Kernels& kernels, float* scratch) {
    const auto next_column = [&] { return std::exchange(scratch, scratch + mesh_.stride); };
    zeros_ = next_column();
    std::fill_n(zeros_, mesh_.stride, 0.0F);
    Projection& p = projection_;
    p.count = mesh_.stride;
    p.viewport = mesh_.draw->viewports;
    p.depth_zero_to_one = state_.depth_zero_to_one;
    for (uint32_t i = 0; i < 4; ++i) p.clip[i] = floats_or_zeros(shader::slot::kPosition + i);
    for (float*& window : p.window) window = next_column();
    for (int32_t*& snapped : p.snapped) snapped = reinterpret_cast<int32_t*>(next_column());
    p.outcodes = reinterpret_cast<uint32_t*>(next_column());
    for (uint32_t i = 0; state_.clip_enables >> i != 0; ++i) {
      if ((state_.clip_enables >> i & 1) != 0) p.distances[i] = find_distances(i, next_column());
    }
    kernels.project(p);
  }

  void run() {
    if (primitives_.size == 3) return triangles();
    for (uint32_t i = 0; i < primitives_.count(); ++i) {
      const uint32_t* const corners = &primitives_.corners[size_t{i} * primitives_.size];
      if (primitives_.size == 1) {
        point(source_of(i, corners[0], corners[0], corners[0], corners[0]), corners[0], 0);
      } else {
        line(source_of(i, corners[0], corners[1], corners[0], corners[1]), primitives_.flags[i]);
      }
    }
  }

 private:
  const uint32_t* column(uint32_t slot) const {
    const uint16_t index = program_.output_index[slot];
    return index == Varying::kAbsent ? nullptr : mesh_.column(index);
  }

  const float* floats_or_zeros(uint32_t slot) const {
    return column(slot) == nullptr ? zeros_ : reinterpret_cast<const float*>(column(slot));
  }

  const float* find_distances(uint32_t plane, float* room) const {
    if (column(shader::slot::kClipDistance + plane) != nullptr) {
      return floats_or_zeros(shader::slot::kClipDistance + plane);
    }
    const bool has_clip_vertex = column(shader::slot::kClipVertex) != nullptr;
    const uint32_t first = has_clip_vertex ? shader::slot::kClipVertex : shader::slot::kPosition;
    const float* const x = floats_or_zeros(first);
    const float* const y = floats_or_zeros(first + 1);
    const float* const z = floats_or_zeros(first + 2);
    const float* const w = floats_or_zeros(first + 3);
    const auto [a, b, c, d] = state_.clip_planes[plane];
    for (uint32_t v = 0; v < mesh_.stride; ++v) room[v] = a * x[v] + b * y[v] + c * z[v] + d * w[v];
    return room;
  }

  Source source_of(uint32_t primitive, uint32_t a, uint32_t b, uint32_t c, uint32_t last) const {
    const uint32_t provoking = state_.first_vertex_provokes ? a : last;
    const uint32_t viewport = viewports_ == nullptr ? 0 : viewports_[provoking];
    return {&mesh_,
            {a, b, c},
            provoking,
            ids_ == nullptr ? primitives_.id(primitive) : ids_[provoking],
            layers_ == nullptr ? 0 : layers_[provoking],
            static_cast<uint8_t>(viewport < kMaxViewports ? viewport : 0),
            false,
            Source::kPolygon};
  }

  // Most triangles need no clipping, and most of those face away or cover no pixel centre.
  void triangles() {
    const uint32_t* const codes = projection_.outcodes;
    const int32_t* const x = projection_.snapped[0];
    const int32_t* const y = projection_.snapped[1];
    const bool all_plain = viewports_ == nullptr && state_.front_mode == PolygonMode::kFill &&
                           state_.back_mode == PolygonMode::kFill;
    const uint32_t needs_clipping = (planes_ & ~outside::kSides) | outside::kGuardBand;
    const Box interior = mesh_.draw->viewports->interior;
    const uint32_t* corners = primitives_.corners.data();
    for (uint32_t i = 0, count = primitives_.count(); i < count; ++i, corners += 3) {
      const uint32_t a = corners[0];
      const uint32_t b = corners[1];
      const uint32_t c = corners[2];
      if ((codes[a] & codes[b] & codes[c] & planes_) != 0) continue;
      if (!all_plain || ((codes[a] | codes[b] | codes[c]) & needs_clipping) != 0) {
        polygon(source_of(i, a, b, c, c), primitives_.flags[i]);
        continue;
      }
      const std::array<Snapped, 3> snapped{{{x[a], y[a]}, {x[b], y[b]}, {x[c], y[c]}}};
      const int64_t area = doubled_area(snapped[0], snapped[1], snapped[2]);
      if (area == 0 || is_culled(faces_back(area))) continue;
      const Box box = shapes_.bounds(snapped, interior);
      if (box.is_empty()) continue;
      Source source = source_of(i, a, b, c, c);
      source.back_facing = faces_back(area);
      shapes_.triangle(source, {projected(a, 0, 0), projected(b, 1, 0), projected(c, 0, 1)},
                       snapped, area, box);
    }
  }

  bool faces_back(int64_t area) const { return (area < 0) != clockwise_is_front_; }
  bool is_culled(bool back_facing) const {
    return back_facing ? state_.cull_back : state_.cull_front;
  }

  WindowVertex projected(uint32_t vertex, int b1, int b2) const {
    const auto& [x, y, z, inverse_w] = projection_.window;
    return {x[vertex],
            y[vertex],
            z[vertex],
            inverse_w[vertex],
            b1 != 0 ? inverse_w[vertex] : 0,
            b2 != 0 ? inverse_w[vertex] : 0};
  }

  ClipVertex unclipped(uint32_t vertex, double b1, double b2) const {
    ClipVertex made{{}, {}, b1, b2, true};
    for (size_t i = 0; i < 4; ++i) made.position[i] = projection_.clip[i][vertex];
    for (size_t i = 0; state_.clip_enables >> i != 0; ++i) {
      if (projection_.distances[i] != nullptr) made.distances[i] = projection_.distances[i][vertex];
    }
    return made;
  }

  // Filled polygons are cut only at the guard band. Cutting them at the viewport would move the
  // edges that they share with neighbours which need no clipping, and open cracks.
  ClipVolume volume_of(const Source& source, bool at_viewport) const {
    ClipVolume volume{mesh_.draw->viewports[source.viewport].guard, state_.depth_zero_to_one,
                      planes_};
    if (!at_viewport) return volume;
    for (size_t axis = 0; axis < 2; ++axis) {
      volume.sides[axis] = std::max(volume.sides[axis], -1.0F);
      volume.sides[axis + 2] = std::min(volume.sides[axis + 2], 1.0F);
    }
    return volume;
  }

  // The same arithmetic as Kernels::project. False if the result is not a number, or is further
  // beyond the guard band than rounding explains.
  bool to_window(const Source& source, const ClipVertex& vertex, WindowVertex& out) const {
    const ViewportRecord& viewport = mesh_.draw->viewports[source.viewport];
    const float inverse_w = 1 / static_cast<float>(vertex.position[3]);
    const auto window = [&](size_t axis) {
      return static_cast<float>(vertex.position[axis]) * inverse_w * viewport.scale[axis] +
             viewport.offset[axis];
    };
    out = {window(0),
           window(1),
           window(2),
           inverse_w,
           static_cast<float>(vertex.b1) * inverse_w,
           static_cast<float>(vertex.b2) * inverse_w};
    const auto is_near = [](float at) {
      return at > kGuardBandMin - 1024 && at < kGuardBandMax + 1024;
    };
    return inverse_w > 0 && is_near(out.x) && is_near(out.y);
  }

  void point(Source source, uint32_t vertex, float depth_offset) {
    WindowVertex centre{};
    if ((projection_.outcodes[vertex] & planes_) != 0) return;
    if (!to_window(source, unclipped(vertex, 0, 0), centre)) return;
    centre.z += depth_offset;
    source.vertices.fill(vertex);
    const bool own_size = state_.program_point_size && column(shader::slot::kPointSize) != nullptr;
    shapes_.point(source, centre,
                  own_size ? floats_or_zeros(shader::slot::kPointSize)[vertex] : state_.point_size);
  }

  void line(const Source& source, uint8_t flags) {
    if ((flags & Primitives::kRestartsStipple) != 0) shapes_.restart_stipple();
    ClipVertex from = unclipped(source.vertices[0], 0, 0);
    ClipVertex to = unclipped(source.vertices[1], 1, 0);
    std::array<WindowVertex, 2> ends{};
    if (clip_line(volume_of(source, true), from, to) && to_window(source, from, ends[0]) &&
        to_window(source, to, ends[1])) {
      shapes_.line(source, ends[0], ends[1]);
    }
  }

  bool is_edge_visible(const Source& source, uint8_t flags, size_t corner) const {
    if ((flags >> corner & 1) == 0) return false;
    return (flags & Primitives::kObeysEdgeFlags) == 0 ||
           column(shader::slot::kEdgeFlag) == nullptr ||
           floats_or_zeros(shader::slot::kEdgeFlag)[source.vertices[corner]] != 0;
  }

  void polygon(Source source, uint8_t flags) {
    ClipPolygon clipped;
    for (size_t i = 0; i < 3; ++i) {
      clipped[i] = unclipped(source.vertices[i], i == 1 ? 1 : 0, i == 2 ? 1 : 0);
      clipped[i].edge_visible = is_edge_visible(source, flags, i);
    }
    const bool all_filled =
        state_.front_mode == PolygonMode::kFill && state_.back_mode == PolygonMode::kFill;
    const size_t count = clip_triangle(volume_of(source, !all_filled), clipped);
    if (count == 0) return;
    std::array<WindowVertex, kMaxClippedVertices> window;
    std::array<Snapped, kMaxClippedVertices> snapped;
    int64_t area = 0;
    for (size_t i = 0; i < count; ++i) {
      if (!to_window(source, clipped[i], window[i])) return;
      snapped[i] = snap(window[i].x, window[i].y);
      if (i >= 2) area += doubled_area(snapped[0], snapped[i - 1], snapped[i]);
    }
    source.back_facing = faces_back(area);
    if (is_culled(source.back_facing)) return;
    const PolygonMode mode = source.back_facing ? state_.back_mode : state_.front_mode;
    if (mode != PolygonMode::kFill)
      return outline(source, flags, mode, clipped, {window.data(), count});
    for (size_t i = 2; i < count; ++i) {
      const std::array<Snapped, 3> three{snapped[0], snapped[i - 1], snapped[i]};
      const int64_t part = doubled_area(three[0], three[1], three[2]);
      const Box box = shapes_.bounds(three, mesh_.draw->viewports[source.viewport].interior);
      // Snapping can turn a sliver over; it then lies on its neighbours.
      if (part == 0 || (part < 0) != (area < 0) || box.is_empty()) continue;
      shapes_.triangle(source, {window[0], window[i - 1], window[i]}, three, part, box);
    }
  }

  // GL 4.6, 14.6.4.
  void outline(const Source& source, uint8_t flags, PolygonMode mode, const ClipPolygon& clipped,
               std::span<WindowVertex> window) {
    const float offset = state_.offset_enabled[static_cast<size_t>(mode)]
                             ? shapes_.polygon_offset({window[0], window[1], window[2]})
                             : 0;
    if (mode == PolygonMode::kPoint) {
      for (size_t i = 0; i < 3; ++i) {
        if (is_edge_visible(source, flags, i)) point(source, source.vertices[i], offset);
      }
      return;
    }
    if ((flags & Primitives::kRestartsStipple) != 0) shapes_.restart_stipple();
    for (WindowVertex& vertex : window) vertex.z += offset;
    for (size_t to = 0, from = window.size() - 1; to < window.size(); from = to++) {
      if (clipped[from].edge_visible) shapes_.line(source, window[from], window[to]);
    }
  }

  const RasterState& state_;
  const shader::Executable& program_;
  const Mesh& mesh_;
  const Primitives& primitives_;
  ShapeWriter shapes_;
  const uint32_t* layers_;  // Columns; null if not written.
  const uint32_t* viewports_;
  const uint32_t* ids_;
  uint32_t planes_;  // Those that clip, as outcode bits.
  bool clockwise_is_front_;
  float* zeros_ = nullptr;
  Projection projection_;
};

}  // namespace

void set_up_primitives(const SetupJob& job, const Kernels& kernels, std::vector<float>& scratch,
                       Arena& arena, std::vector<const Triangle*>& out) {
  const size_t needed = size_t{kScratchColumns} * job.mesh->stride;
  if (scratch.size() < needed) scratch.resize(needed);
  Setup setup(job, arena, out);
  setup.project(kernels, scratch.data());
  setup.run();
}

}  // namespace glreel::software::raster
