#include "replayer/software/gl/draw/immediate_draw.h"

#include <algorithm>
#include <utility>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/submit.h"
#include "replayer/software/gl/programs/binding.h"
#include "replayer/software/gl/state/operations.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

constexpr uint32_t kBatchVertices = 1 << 14;  // A longer batch only costs cache.
constexpr uint32_t kBatchRestart = ~0U;

// The vertices of each primitive; 0 for modes whose primitives share vertices.
uint32_t separate_primitive_size(GLenum mode) {
  switch (mode) {
    case GL_POINTS: return 1;
    case GL_LINES: return 2;
    case GL_TRIANGLES: return 3;
    case GL_QUADS:
    case GL_LINES_ADJACENCY: return 4;
    case GL_TRIANGLES_ADJACENCY: return 6;
    default: return 0;
  }
}

// With fewer components the device fetches less, and fixed function need not divide by q.
uint8_t components_used(std::span<const raster::Texel> column) {
  const uint32_t one = std::bit_cast<uint32_t>(1.0F);
  const bool has_w =
      std::any_of(column.begin(), column.end(), [one](const auto& v) { return v[3] != one; });
  return has_w ? 4 : 3;
}

// NV_primitive_restart.
GlError restart_primitive(Context& context) {
  const GlError error = ImmediateDraw::end(context);
  return failed(error) ? error : ImmediateDraw::begin(context, context.state<Immediate>().mode());
}

struct Rectangle {
  template <typename T>
  GlError operator()(Context& context, T x1, T y1, T x2, T y2) const {
    if (const GlError error = ImmediateDraw::begin(context, GL_QUADS); failed(error)) return error;
    for (const auto& [x, y] : {std::array{x1, y1}, {x2, y1}, {x2, y2}, {x1, y2}}) {
      context.state<Immediate>().add_vertex(
          raster::to_texel({static_cast<float>(x), static_cast<float>(y), 0, 1}));
    }
    return ImmediateDraw::end(context);
  }
  template <typename T>
  GlError operator()(Context& context, const T* first, const T* second) const {
    return (*this)(context, first[0], first[1], second[0], second[1]);
  }
};

void install_immediate(format::FunctionTable& gl) {
  per_vertex<ImmediateDraw::begin>(gl.glBegin);
  per_vertex<ImmediateDraw::end>(gl.glEnd);
  per_vertex<restart_primitive>(gl.glPrimitiveRestartNV);
  per_vertex<Rectangle{}>(gl.glRectd);
  per_vertex<Rectangle{}>(gl.glRectf);
  per_vertex<Rectangle{}>(gl.glRecti);
  per_vertex<Rectangle{}>(gl.glRects);
  per_vertex<Rectangle{}>(gl.glRectdv);
  per_vertex<Rectangle{}>(gl.glRectfv);
  per_vertex<Rectangle{}>(gl.glRectiv);
  per_vertex<Rectangle{}>(gl.glRectsv);
}

}  // namespace

extern const Topic kImmediateDrawTopic{.install = install_immediate};

GlError ImmediateDraw::begin(Context& context, GLenum mode) {
  auto& batch = context.state<Immediate>();
  if ((context.modes & mode::kInsideBegin) != 0) return GlError::kInvalidOperation;
  if (context.api() != Api::kCompatibility) return GlError::kInvalidOperation;
  // While primitives wait, nothing that decides whether this mode is valid can have changed.
  if (batch.count_ == 0 || mode != batch.mode_) {
    flush(context);
    if (const GlError error = check_draw(context, mode); failed(error)) return error;
  }
  batch.mode_ = mode;
  batch.primitive_start_ = batch.count_;
  context.modes |= mode::kInsideBegin;
  return GlError::kNone;
}

GlError ImmediateDraw::end(Context& context) {
  auto& batch = context.state<Immediate>();
  if ((context.modes & mode::kInsideBegin) == 0) return GlError::kInvalidOperation;
  context.modes &= ~mode::kInsideBegin;
  if (batch.count_ == batch.primitive_start_ && batch.materials_waiting_ == 0)
    return GlError::kNone;
  context.modes |= mode::kVerticesPending;
  context.draw_pending_vertices = flush;
  if (!begin_operation(context, Operation::kDraw, kAllBuffers)) {
    batch.count_ = batch.primitive_start_;
  } else if (const uint32_t size = separate_primitive_size(batch.mode_); size != 0) {
    batch.count_ -= (batch.count_ - batch.primitive_start_) % size;
  } else {
    for (uint32_t i = batch.primitive_start_; i < batch.count_; ++i) batch.indices_.push_back(i);
    batch.indices_.push_back(kBatchRestart);
  }
  // A shader could tell a batch from separate draws, by its vertex and primitive numbers.
  if (batch.count_ >= kBatchVertices || program_in_use(context).active) flush(context);
  for (const unsigned number : SetBits(std::exchange(batch.materials_waiting_, 0))) {
    batch.set(material::kFirstCurrent + number, batch.later_materials_[number]);
  }
  return GlError::kNone;
}

void ImmediateDraw::flush(Context& context) {
  auto& batch = context.state<Immediate>();
  context.modes &= ~mode::kVerticesPending;
  if (batch.count_ != 0) {
    Geometry geometry{.mode = batch.mode_, .count = batch.count_};
    if (batch.indices_.size() > batch.count_ + 1) {
      geometry.count = batch.indices_.size();
      geometry.index_bytes = sizeof(uint32_t);
      geometry.indices = std::as_bytes(std::span(batch.indices_));
      geometry.restart_index = kBatchRestart;
    }
    VertexInputs& inputs = fresh_inputs(context);
    for (const unsigned index : SetBits(batch.varying_ | 1U << attribute::kPosition)) {
      unsigned input = index;
      if (index >= material::kFirstCurrent) {
        inputs.materials |= 1U << (index - material::kFirstCurrent);
        input = index - material::kFirstCurrent + material::kFirstInput;
      }
      const auto column = std::span(batch.columns_[index]).first(batch.count_);
      inputs.arrays |= 1U << input;
      // Generic attributes may hold integers, so their words pass untouched.
      const bool conventional = index >= attribute::kNormal;
      inputs.attributes[input] = {.data = std::as_bytes(column),
                                  .stride = sizeof(raster::Texel),
                                  .size = conventional ? components_used(column) : uint8_t{4}};
    }
    submit_draw(context, geometry);
  }
  batch.count_ = 0;
  batch.varying_ = 0;
  batch.indices_.clear();
}

}  // namespace glreel::software::gl
