#include "replayer/software/gl/vertex/immediate.h"

#include <algorithm>
#include <utility>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/draw_inputs.h"
#include "replayer/software/gl/draw/pipeline.h"
#include "replayer/software/gl/draw/submit.h"
#include "replayer/software/gl/fixed/lighting.h"

namespace glreel::software::gl {
namespace {

using raster::to_texel;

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

GlError begin_primitive(Context& context, GLenum mode) {
  return context.state<Immediate>().begin(context, mode);
}
GlError end_primitive(Context& context) { return context.state<Immediate>().end(context); }

// NV_primitive_restart.
GlError restart_primitive(Context& context) {
  const GlError error = end_primitive(context);
  return failed(error) ? error : begin_primitive(context, context.state<Immediate>().mode());
}

struct Rectangle {
  template <typename T>
  GlError operator()(Context& context, T x1, T y1, T x2, T y2) const {
    if (const GlError error = begin_primitive(context, GL_QUADS); failed(error)) return error;
    for (const auto& [x, y] : {std::array{x1, y1}, {x2, y1}, {x2, y2}, {x1, y2}}) {
      context.state<Immediate>().add_vertex(
          to_texel({static_cast<float>(x), static_cast<float>(y), 0, 1}));
    }
    return end_primitive(context);
  }
  template <typename T>
  GlError operator()(Context& context, const T* first, const T* second) const {
    return (*this)(context, first[0], first[1], second[0], second[1]);
  }
};

void install_immediate(format::FunctionTable& gl) {
  per_vertex<begin_primitive>(gl.glBegin);
  per_vertex<end_primitive>(gl.glEnd);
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

bool get_current_value(Context& context, GLenum name, StateValue& value) {
  const auto current = [&](unsigned index) {
    return context.state<Immediate>().current_color(index);
  };
  switch (name) {
    case GL_CURRENT_COLOR: return value.set_normalized(current(attribute::kColor));
    case GL_CURRENT_SECONDARY_COLOR:
      return value.set_normalized(current(attribute::kSecondaryColor));
    case GL_CURRENT_NORMAL: {
      const raster::Color normal = current(attribute::kNormal);
      return value.set_normalized(std::span(normal).first(3));
    }
    case GL_CURRENT_FOG_COORD: return value.set(current(attribute::kFogCoord)[0]);
    case GL_CURRENT_INDEX: return value.set(current(attribute::kColorIndex)[0]);
    case GL_EDGE_FLAG: return value.set(current(attribute::kEdgeFlag)[0] != 0);
    case GL_CURRENT_TEXTURE_COORDS:
      if (context.active_texture >= kMaxFixedTextureUnits)
        return value.fail(GlError::kInvalidOperation);
      return value.set_all(current(attribute::kTexCoord + context.active_texture));
    default: return false;
  }
}

void save_current_values(Context& context, unsigned first, unsigned count, SavedStates& saved) {
  std::vector<raster::Texel> values(count);
  for (unsigned i = 0; i < count; ++i) values[i] = context.state<Immediate>().current(first + i);
  on_pop(saved, [first, old = std::move(values)](Context& popping) {
    for (unsigned i = 0; i < old.size(); ++i) popping.state<Immediate>().set(first + i, old[i]);
  });
}

void push_current_values(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_CURRENT_BIT) != 0) save_current_values(context, 0, attribute::kCount, saved);
  if ((mask & GL_LIGHTING_BIT) != 0) {
    keep_tracked_materials(context);
    save_current_values(context, material::kFirstCurrent, material::kCount, saved);
  }
}

}  // namespace

extern const Topic kImmediateTopic{
    .install = install_immediate, .get = get_current_value, .push_attrib = push_current_values};

Immediate::Immediate() {
  current_.fill(to_texel({0, 0, 0, 1}));
  current_[attribute::kNormal] = to_texel({0, 0, 1, 1});
  for (const unsigned index :
       {attribute::kColor, attribute::kEdgeFlag, attribute::kPointSize, attribute::kColorIndex}) {
    current_[index] = to_texel({1, 1, 1, 1});
  }
  for (unsigned side = 0; side < 2; ++side) {
    auto* materials = &current_[material::kFirstCurrent];
    materials[material::number(material::kAmbient, side)] = to_texel({0.2F, 0.2F, 0.2F, 1});
    materials[material::number(material::kDiffuse, side)] = to_texel({0.8F, 0.8F, 0.8F, 1});
  }
}

// The vertices so far had the value that is about to be replaced.
void Immediate::add_column(unsigned index) {
  varying_ |= uint64_t{1} << index;
  columns_[index].resize(capacity_);
  std::fill_n(columns_[index].begin(), count_, current_[index]);
}

void Immediate::grow() {
  capacity_ = std::max(2 * capacity_, 256U);
  for (const unsigned index : SetBits(varying_ | 1U << attribute::kPosition))
    columns_[index].resize(capacity_);
}

void Immediate::set_material(Context& context, unsigned number, const raster::Texel& value) {
  if ((context.modes & mode::kInsideBegin) == 0) {
    // Between primitives, a new draw costs less than a material for each vertex.
    if (value != current_[material::kFirstCurrent + number]) flush(context);
  } else if (program_in_use(context).has_vertex_stage) {
    later_materials_[number] = value;
    materials_waiting_ |= 1U << number;
    return;
  }
  set(material::kFirstCurrent + number, value);
}

GlError Immediate::begin(Context& context, GLenum mode) {
  if ((context.modes & mode::kInsideBegin) != 0) return GlError::kInvalidOperation;
  if (context.api() != Api::kCompatibility) return GlError::kInvalidOperation;
  // While primitives wait, nothing that decides whether this mode is valid can have changed.
  if (count_ == 0 || mode != mode_) {
    flush(context);
    if (const GlError error = check_draw(context, mode); failed(error)) return error;
  }
  mode_ = mode;
  primitive_start_ = count_;
  context.modes |= mode::kInsideBegin;
  return GlError::kNone;
}

GlError Immediate::end(Context& context) {
  if ((context.modes & mode::kInsideBegin) == 0) return GlError::kInvalidOperation;
  context.modes &= ~mode::kInsideBegin;
  if (count_ == primitive_start_ && materials_waiting_ == 0) return GlError::kNone;
  context.modes |= mode::kVerticesPending;
  if (!begin_operation(context, Operation::kDraw, kAllBuffers)) {
    count_ = primitive_start_;
  } else if (const uint32_t size = separate_primitive_size(mode_); size != 0) {
    count_ -= (count_ - primitive_start_) % size;
  } else {
    for (uint32_t i = primitive_start_; i < count_; ++i) indices_.push_back(i);
    indices_.push_back(kBatchRestart);
  }
  // A shader could tell a batch from separate draws, by its vertex and primitive numbers.
  if (count_ >= kBatchVertices || program_in_use(context).active) flush(context);
  for (const unsigned number : SetBits(std::exchange(materials_waiting_, 0))) {
    set(material::kFirstCurrent + number, later_materials_[number]);
  }
  return GlError::kNone;
}

void Immediate::flush(Context& context) {
  context.modes &= ~mode::kVerticesPending;
  if (count_ != 0) {
    Geometry geometry{.mode = mode_, .count = count_};
    if (indices_.size() > count_ + 1) {
      geometry.count = indices_.size();
      geometry.index_bytes = sizeof(uint32_t);
      geometry.indices = std::as_bytes(std::span(indices_));
      geometry.restart_index = kBatchRestart;
    }
    VertexInputs& inputs = fresh_inputs(context);
    for (const unsigned index : SetBits(varying_ | 1U << attribute::kPosition)) {
      unsigned input = index;
      if (index >= material::kFirstCurrent) {
        inputs.materials |= 1U << (index - material::kFirstCurrent);
        input = index - material::kFirstCurrent + material::kFirstInput;
      }
      const auto column = std::span(columns_[index]).first(count_);
      inputs.arrays |= 1U << input;
      // Generic attributes may hold integers, so their words pass untouched.
      const bool conventional = index >= attribute::kNormal;
      inputs.attributes[input] = {.data = std::as_bytes(column),
                                  .stride = sizeof(raster::Texel),
                                  .size = conventional ? components_used(column) : uint8_t{4}};
    }
    submit_draw(context, geometry);
  }
  count_ = 0;
  varying_ = 0;
  indices_.clear();
}

}  // namespace glreel::software::gl
