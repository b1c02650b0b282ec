#include "replayer/software/raster/assembly.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "replayer/software/shader/bytecode.h"

namespace glreel::software::raster {
namespace {

using enum Topology;

constexpr uint32_t kMaxDrawCount = 1U << 30;

template <typename Index>
uint32_t load_index(const std::byte* indices, uint32_t position) {
  Index index = 0;
  std::memcpy(&index, indices + size_t{position} * sizeof index, sizeof index);
  return index;
}

// Calls `visit` with a value of the index type.
template <typename Visit>
void with_index_type(uint32_t bytes, Visit visit) {
  if (bytes == 1) return visit(uint8_t{});
  if (bytes == 2) return visit(uint16_t{});
  visit(uint32_t{});
}

uint32_t primitives_in(Topology topology, uint32_t length) {
  const auto beyond = [&](uint32_t shared) { return length > shared ? length - shared : 0; };
  switch (topology) {
    case kPoints: return length;
    case kLines: return length / 2;
    case kLineLoop: return length > 1 ? length : 0;
    case kLineStrip: return beyond(1);
    case kTriangles: return length / 3;
    case kTriangleStrip:
    case kTriangleFan:
    case kPolygon: return beyond(2);
    case kQuads: return length / 4 * 2;
    case kQuadStrip: return beyond(2) / 2 * 2;
    case kLinesAdjacency: return length / 4;
    case kLineStripAdjacency: return beyond(3);
    case kTrianglesAdjacency: return length / 6;
    case kTriangleStripAdjacency: return beyond(4) / 2;
  }
  return 0;
}

uint32_t corners_of(Topology topology, bool with_adjacency) {
  if (topology == kPoints) return 1;
  if (topology <= kLineStrip) return 2;
  if (topology <= kPolygon) return 3;
  return (topology <= kLineStripAdjacency ? 2 : 3) * (with_adjacency ? 2 : 1);
}

// Positions within a run.
struct Shape {
  std::array<uint32_t, 6> corners{};
  uint8_t flags = Primitives::kAllEdges | Primitives::kRestartsStipple;
};

// `last` is the provoking vertex; `edges` go with the corners in the order given.
Shape triangle_ending_in(uint32_t a, uint32_t b, uint32_t last, uint8_t edges, uint8_t more_flags,
                         bool first_provokes) {
  if (!first_provokes) return {{a, b, last}, static_cast<uint8_t>(edges | more_flags)};
  return {{last, a, b}, static_cast<uint8_t>((edges << 1 & 6) | edges >> 2 | more_flags)};
}

// Quads always take their flat values from their last vertex, and polygons from their first.
Shape polygon_part(Topology topology, uint32_t i, uint32_t length, bool first_provokes) {
  const bool begins = topology == kPolygon ? i == 0 : i % 2 == 0;
  const uint8_t flags = (begins ? Primitives::kRestartsStipple : 0) |
                        (topology == kQuadStrip ? 0 : Primitives::kObeysEdgeFlags);
  if (topology == kPolygon) {
    const uint8_t edges = 1 | (i + 3 == length ? 2 : 0) | (begins ? 4 : 0);
    return triangle_ending_in(i + 1, i + 2, 0, edges, flags, first_provokes);
  }
  const uint32_t at = i / 2 * (topology == kQuads ? 4 : 2);
  const std::array<uint32_t, 3> ring =
      topology == kQuads ? std::array{at, at + 1, at + 2} : std::array{at + 2, at, at + 1};
  return triangle_ending_in(ring[i % 2], ring[i % 2 + 1], at + 3, begins ? 5 : 3, flags,
                            first_provokes);
}

// GL 4.6, table 10.1.
Shape strip_with_adjacency(uint32_t i, uint32_t length, bool first_provokes) {
  const uint32_t at = 2 * i;
  const uint32_t before = i == 0 ? 1 : at - 2;
  const uint32_t after = i + 1 == primitives_in(kTriangleStripAdjacency, length) ? at + 5 : at + 6;
  if (i % 2 == 0) return {{at, before, at + 2, after, at + 4, at + 3}};
  if (first_provokes) return {{at, at + 3, at + 4, after, at + 2, before}};
  return {{at + 2, before, at, at + 3, at + 4, after}};
}

// The diagonal decides how a quad's four values are blended. Where no vertex has to provoke both
// halves, llvmpipe takes the other one, unless it has to clip.
bool takes_other_diagonal(const Draw& draw) {
  if (draw.topology != kQuads || draw.raster.flat_shade || !draw.fragment.program) return false;
  if (draw.raster.front_mode != PolygonMode::kFill || draw.raster.back_mode != PolygonMode::kFill)
    return false;
  const auto is_flat = [](const auto& in) {
    return in.input.interpolation == shader::Interpolation::kFlat;
  };
  return draw.feedback_outputs.empty() &&
         std::none_of(draw.fragment.program->inputs.begin(), draw.fragment.program->inputs.end(),
                      is_flat);
}

Shape shape_of(Topology topology, uint32_t i, uint32_t length, bool first_provokes) {
  const uint8_t strip_flags = i == 0 ? Primitives::kRestartsStipple : 0;
  switch (topology) {
    case kLineLoop: return {{i, i + 1 == length ? 0 : i + 1}, strip_flags};
    case kLineStrip:
    case kLineStripAdjacency: return {{i, i + 1, i + 2, i + 3}, strip_flags};
    case kTriangleStrip:
      if (i % 2 == 0) return {{i, i + 1, i + 2}};
      return first_provokes ? Shape{{i, i + 2, i + 1}} : Shape{{i + 1, i, i + 2}};
    case kTriangleFan: return first_provokes ? Shape{{i + 1, i + 2, 0}} : Shape{{0, i + 1, i + 2}};
    case kQuads:
    case kQuadStrip:
    case kPolygon: return polygon_part(topology, i, length, first_provokes);
    case kTriangleStripAdjacency: return strip_with_adjacency(i, length, first_provokes);
    default: break;
  }
  Shape shape;
  std::iota(shape.corners.begin(), shape.corners.end(), i * corners_of(topology, true));
  return shape;
}

}  // namespace

void Assembler::start(const Draw& draw) {
  draw_ = &draw;
  runs_.clear();
  count_ = 0;
  uint32_t length = std::min(draw.count, kMaxDrawCount);
  uint32_t start = 0;
  if (draw.index_bytes != 0) {
    with_index_type(draw.index_bytes, [&]<typename Index>(Index) {
      length = static_cast<uint32_t>(std::min<size_t>(length, draw.indices.size() / sizeof(Index)));
      for (uint32_t i = 0; draw.restart_index && i < length; ++i) {
        if (load_index<Index>(draw.indices.data(), i) != *draw.restart_index) continue;
        add_run(start, i - start);
        start = i + 1;
      }
    });
  }
  add_run(start, length - start);
}

void Assembler::add_run(uint32_t start, uint32_t length) {
  const uint32_t primitives = primitives_in(draw_->topology, length);
  if (primitives != 0) runs_.push_back({start, length, count_});
  count_ += primitives;
}

void Assembler::assemble(uint32_t first, uint32_t count, Primitives& out) const {
  const Draw& draw = *draw_;
  const Topology topology = draw.topology;
  const uint32_t size = corners_of(topology, draw.geometry.program != nullptr);
  out.size = size;
  out.first_index = first;
  out.id_shift = topology == kQuads || topology == kQuadStrip ? 1 : topology == kPolygon ? 31 : 0;
  out.corners.resize(size_t{count} * size);
  out.flags.resize(count);
  // Without adjacency, a line is corners 1 and 2 of four, and a triangle every other one of six.
  const bool drops_adjacency = size != corners_of(topology, true);
  const uint32_t skip = drops_adjacency && size == 2 ? 1 : 0;
  const uint32_t step = drops_adjacency && size == 3 ? 2 : 1;

  auto run = std::partition_point(runs_.begin(), runs_.end(),
                                  [&](const Run& r) { return r.first_primitive <= first; }) -
             1;
  for (uint32_t done = 0; done < count; ++run) {
    const uint32_t from = first + done - run->first_primitive;
    const uint32_t taken = std::min(count - done, primitives_in(topology, run->length) - from);
    uint32_t* corner = &out.corners[size_t{done} * size];
    if (topology == kTriangles || topology == kLines || topology == kPoints) {
      std::iota(corner, corner + taken * size, run->start + from * size);
      std::fill_n(&out.flags[done], taken, Shape{}.flags | Primitives::kObeysEdgeFlags);
    } else if (takes_other_diagonal(draw)) {
      for (uint32_t i = from; i < from + taken; ++i) {
        const uint32_t quad = run->start + i / 2 * 4;
        for (const uint32_t step : {0U, i % 2 + 1, i % 2 + 2}) *corner++ = quad + step;
      }
    } else {
      for (uint32_t i = 0; i < taken; ++i) {
        const Shape shape =
            shape_of(topology, from + i, run->length, draw.raster.first_vertex_provokes);
        for (uint32_t c = 0; c < size; ++c) *corner++ = run->start + shape.corners[skip + c * step];
        out.flags[done + i] = shape.flags;
      }
    }
    done += taken;
  }

  if (draw.index_bytes == 0) {
    const uint32_t first_vertex = draw.first;
    for (uint32_t& corner : out.corners) corner += first_vertex;
    return;
  }
  with_index_type(draw.index_bytes, [&]<typename Index>(Index) {
    const std::byte* const indices = draw.indices.data();
    const auto base = static_cast<uint32_t>(draw.base_vertex);
    for (uint32_t& corner : out.corners) corner = load_index<Index>(indices, corner) + base;
  });
}

}  // namespace glreel::software::raster
