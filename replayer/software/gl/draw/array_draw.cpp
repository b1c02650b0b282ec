#include "replayer/software/gl/draw/array_draw.h"

#include <algorithm>
#include <cstring>

#include "format/registry/draws.h"
#include "replayer/software/gl/lists/display_list.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/operations.h"
#include "replayer/software/gl/vertex/immediate.h"
#include "replayer/software/gl/vertex/vertex_array.h"
#include "replayer/software/raster/zeroed_memory.h"

namespace glreel::software::gl {
namespace {

struct MultiDrawState {
  bool open = false;
  std::optional<bool> allowed;  // What begin_operation said of the first draw.
};

bool begin_array_draw(Context& context) {
  auto& multi = context.state<MultiDrawState>();
  if (multi.allowed) return *multi.allowed;
  const bool allowed = begin_operation(context, Operation::kDraw, kAllBuffers);
  if (multi.open) multi.allowed = allowed;
  return allowed;
}

std::optional<uint32_t> restart_index_for(Context& context, uint32_t index_bytes) {
  const auto& on = context.state<Enables>();
  if (index_bytes == 0) return std::nullopt;
  return format::PrimitiveRestart{on.primitive_restart != 0, on.primitive_restart_fixed_index != 0,
                                  context.state<ArrayState>().restart_index}
      .index_for(index_bytes);
}

// The vertices that a draw names lie in [begin, end).
struct VertexRange {
  uint64_t begin = 0;
  uint64_t end = 0;
};

VertexRange vertex_range(const Geometry& geometry) {
  if (geometry.index_bytes == 0) return {geometry.first, uint64_t{geometry.first} + geometry.count};
  const auto [lowest, highest] = format::index_range(geometry.index_bytes, geometry.indices.data(),
                                                     geometry.count, geometry.restart_index);
  if (lowest > highest) return {};
  const int64_t end = std::max<int64_t>(highest + geometry.base_vertex + 1, 0);
  return {static_cast<uint64_t>(std::clamp<int64_t>(lowest + geometry.base_vertex, 0, end)),
          static_cast<uint64_t>(end)};
}

// A draw with its own copy of everything that it reads.
class CompiledDraw {
 public:
  CompiledDraw(Context& context, const Geometry& geometry)
      : geometry_(geometry), indices_(geometry.indices.begin(), geometry.indices.end()) {
    const VertexRange range = vertex_range(geometry);
    const ElementCounts counts{range.end, geometry.instance_count, geometry.base_instance};
    VertexInputs& inputs = fresh_inputs(context);
    describe_arrays(context, &counts, inputs);
    // The copies start at the first element that is used, so the numbering moves with them.
    geometry_.first = 0;
    geometry_.base_vertex = static_cast<int32_t>(geometry.base_vertex - range.begin);
    if (geometry.index_bytes == 0) geometry_.base_vertex = 0;
    geometry_.base_instance = 0;
    for (const unsigned input : SetBits(inputs.arrays)) {
      const raster::VertexAttribute& source = inputs.attributes[input];
      const uint64_t first = source.divisor == 0 ? range.begin : geometry.base_instance;
      arrays_.push_back({input, source});
      arrays_.back().format.data =
          source.data.subspan(std::min(first * source.stride, source.data.size()));
    }
    copy_arrays();
  }

  GlError operator()(Context& context) const {
    if ((context.modes & mode::kInsideBegin) != 0) return GlError::kInvalidOperation;
    flush_vertices(context);
    if (const GlError error = check_draw(context, geometry_.mode); failed(error)) return error;
    if (!begin_array_draw(context)) return GlError::kNone;
    VertexInputs& inputs = fresh_inputs(context);
    for (const Array& array : arrays_) {
      inputs.arrays |= 1U << array.input;
      inputs.attributes[array.input] = array.format;
    }
    Geometry geometry = geometry_;
    geometry.indices = indices_;
    submit_draw(context, geometry);
    return GlError::kNone;
  }

 private:
  struct Array {
    unsigned input;
    raster::VertexAttribute format;
  };

  // Interleaved arrays share one copy.
  void copy_arrays() {
    const auto begin_of = [](const Array& each) {
      return format::to_slot(each.format.data.data());
    };
    std::ranges::sort(arrays_, {}, begin_of);
    for (auto first = arrays_.begin(); first != arrays_.end();) {
      const std::byte* const from = first->format.data.data();
      const format::Slot begin = begin_of(*first);
      format::Slot end = begin;
      auto last = first;
      for (; last != arrays_.end() && begin_of(*last) <= end; ++last) {
        end = std::max(end, begin_of(*last) + last->format.data.size());
      }
      const std::shared_ptr<std::byte>& copy =
          copies_.emplace_back(raster::allocate_zeroed(end - begin + 1));
      if (!copy) throw std::bad_alloc();
      std::copy_n(from, end - begin, copy.get());
      for (; first != last; ++first) {
        first->format.data = {copy.get() + (begin_of(*first) - begin), first->format.data.size()};
      }
    }
  }

  Geometry geometry_;
  std::vector<std::byte> indices_;
  std::vector<Array> arrays_;
  std::vector<std::shared_ptr<std::byte>> copies_;  // What the arrays point into.
};

}  // namespace

MultiDraw::MultiDraw(Context& context) : context_(context) {
  context.state<MultiDrawState>().open = true;
}

MultiDraw::~MultiDraw() { context_.state<MultiDrawState>() = {}; }

GlError draw_from_arrays(Context& context, Geometry geometry) {
  geometry.restart_index = restart_index_for(context, geometry.index_bytes);
  const bool empty = geometry.count == 0 || geometry.instance_count == 0;
  if ((context.modes & mode::kCompilingList) != 0) {
    if (!is_primitive_mode(geometry.mode)) return GlError::kInvalidEnum;
    return empty ? GlError::kNone : run_or_compile(context, CompiledDraw(context, geometry));
  }
  if (const GlError error = check_draw(context, geometry.mode); failed(error)) return error;
  const ArrayUse use = enabled_array_use(context);
  if (use.mapped || lacks_vertex_array(context)) return GlError::kInvalidOperation;
  if (empty || !begin_array_draw(context) || !context.device().draws_pixels())
    return GlError::kNone;
  if (use.client_memory) {
    const ElementCounts counts{vertex_range(geometry).end, geometry.instance_count,
                               geometry.base_instance};
    describe_arrays(context, &counts, fresh_inputs(context));
  } else {
    describe_arrays(context, nullptr, fresh_inputs(context));
  }
  submit_draw(context, geometry);
  return GlError::kNone;
}

}  // namespace glreel::software::gl
