#include "replayer/player/array_guard.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "format/base/error.h"
#include "format/function_ids.h"
#include "format/registry/draws.h"
#include "format/registry/fixed_arrays.h"
#include "format/registry/size_rules.h"
#include "replayer/player/client_memory.h"

namespace glreel::player {
namespace {

using format::from_slot;
using format::Slot;

template <typename Index>
Index index_at(const void* indices, std::int64_t i) {
  Index index = 0;
  std::memcpy(&index, static_cast<const char*>(indices) + i * sizeof index, sizeof index);
  return index;
}

}  // namespace

void ArrayGuard::Reach::add(std::int64_t first, std::int64_t last) {
  lowest = std::min(lowest, first);
  highest = std::max(highest, last);
}

void ArrayGuard::note_pointer(const format::Call& call, Context& context) {
  constexpr std::int64_t kLargestElement = 64;  // Of glInterleavedArrays.
  const int stride = int{format::draw_shape(*call.function).stride};
  context.widest_client_stride =
      std::max({context.widest_client_stride, kLargestElement,
                stride >= 0 ? static_cast<std::int64_t>(call.args[stride].bits) : 0});
}

void ArrayGuard::check(const format::Call& call, const Slot* args, const Context& context) {
  const auto is_safe = [&](const Reach& reach) {
    return reach.lowest >= 0 &&
           reach.highest < std::int64_t{ClientMemory::kLongestArray} / context.widest_client_stride;
  };
  if (is_safe(reach_of(call, args, false))) return;
  // Nothing can be asked between glBegin and glEnd.
  if (call.function->canonical != format::id::glArrayElement && !has_enabled_client_array()) return;
  const Reach reach = reach_of(call, args, true);
  if (is_safe(reach)) return;
  throw Error(fmt::format("it reads element {} of a client array, which is far outside it",
                          reach.lowest < 0 ? reach.lowest : reach.highest));
}

ArrayGuard::Reach ArrayGuard::reach_of(const format::Call& call, const Slot* args, bool is_exact) {
  const format::DrawShape& shape = format::draw_shape(*call.function);
  const auto number = [&](int place, std::int64_t absent) {
    return place >= 0 ? static_cast<std::int64_t>(args[place]) : absent;
  };
  Reach reach;
  if (shape.commands >= 0 && is_exact) {
    return reach_of_commands(args[shape.commands], number(shape.draws, 1), number(shape.stride, 0),
                             static_cast<GLenum>(number(shape.type, 0)));
  }
  // Only the GPU knows how far the other indirect draws go.
  if (call.function->is(format::kCountedByGpu)) return {0, INT32_MAX};
  if (shape.first < 0 && shape.indices < 0) return reach;
  reach.add(0, number(shape.base_instance, 0) + (is_exact ? 0 : number(shape.instances, 0)));
  if (is_exact && shape.instances >= 0) {
    for (GLint i = 0, count = queries_.integer(GL_MAX_VERTEX_ATTRIBS); i < count; ++i) {
      GLint divisor = 0;
      gl_.glGetVertexAttribiv(i, GL_VERTEX_ATTRIB_ARRAY_DIVISOR, &divisor);
      if (divisor == 0) continue;
      reach.add(0, number(shape.base_instance, 0) + number(shape.instances, 0) / GLuint(divisor));
    }
  }
  for (std::int64_t draw = 0; draw < number(shape.draws, 1); ++draw) {
    const auto of_draw = [&](int place, std::int64_t absent) -> std::int64_t {
      if (place < 0 || !shape.is_multiple()) return number(place, absent);
      return from_slot<const GLint*>(args[place])[draw];
    };
    const std::int64_t count = of_draw(shape.count, 1);
    if (count <= 0) continue;
    if (shape.indices < 0) {
      // GL rejects a negative `first`, but glArrayElement has no errors.
      const std::int64_t first = of_draw(shape.first, 0);
      if (first >= 0 || shape.count < 0) reach.add(first, first + count - 1);
      continue;
    }
    const void* indices = shape.is_multiple()
                              ? from_slot<const void* const*>(args[shape.indices])[draw]
                              : from_slot<const void*>(args[shape.indices]);
    const Reach own = reach_of_indices(args[shape.type], indices, count, is_exact);
    const std::int64_t base = of_draw(shape.base_vertex, 0);
    if (own.lowest <= own.highest) reach.add(own.lowest + base, own.highest + base);
  }
  return reach;
}

// GL 4.6, 10.4. `index_type` is 0 for a draw without indices.
ArrayGuard::Reach ArrayGuard::reach_of_commands(Slot start, std::int64_t draws, std::int64_t stride,
                                                GLenum index_type) {
  constexpr Reach kUnknown{0, INT32_MAX};
  const bool in_buffer = queries_.integer(GL_DRAW_INDIRECT_BUFFER_BINDING) != 0;
  GLint length = 0;
  if (in_buffer) gl_.glGetBufferParameteriv(GL_DRAW_INDIRECT_BUFFER, GL_BUFFER_SIZE, &length);
  if (stride < 0 || (in_buffer ? start > static_cast<Slot>(length) : start == 0)) return kUnknown;
  if (index_type != 0 && !queries_.has_buffer(format::Binding::kElementArray)) return kUnknown;
  Reach reach;
  for (std::int64_t draw = 0; draw < draws; ++draw) {
    std::array<GLuint, 5> words{};
    words.fill(INT32_MAX);  // In case the buffer cannot be read.
    const auto bytes =
        std::as_writable_bytes(std::span(words)).first(format::DrawCommand::size(index_type != 0));
    const Slot at = start + draw * (stride != 0 ? stride : std::ssize(bytes));
    if (!in_buffer) {
      std::memcpy(bytes.data(), from_slot<const void*>(at), bytes.size());
    } else if (at + bytes.size() <= static_cast<Slot>(length)) {
      queries_.read_buffer(GL_DRAW_INDIRECT_BUFFER, static_cast<GLintptr>(at), bytes);
    } else {
      return kUnknown;
    }
    const auto command = format::DrawCommand::read(words.data(), index_type != 0);
    const std::int64_t count = command.count;
    const std::int64_t first = command.first;
    if (count == 0 || command.instances == 0) continue;
    reach.add(0, std::int64_t{command.base_instance} + command.instances);
    if (index_type == 0) {
      reach.add(first, first + count - 1);
      continue;
    }
    const Slot offset = first * format::SizeRules::index_bytes(index_type);
    const Reach own = reach_of_indices(index_type, from_slot<const void*>(offset), count, true);
    const std::int64_t base = command.base_vertex;
    if (own.lowest <= own.highest) reach.add(own.lowest + base, own.highest + base);
  }
  return reach;
}

ArrayGuard::Reach ArrayGuard::reach_of_indices(GLenum type, const void* indices, std::int64_t count,
                                               bool is_exact) {
  const std::int64_t size = format::SizeRules::index_bytes(type);
  const std::int64_t all_ones = (std::int64_t{1} << 8 * size) - 1;
  if (size == 0 || (!is_exact && size < 4)) return {0, all_ones};
  std::vector<std::byte> copy;
  if (queries_.has_buffer(format::Binding::kElementArray)) {
    GLint length = 0;
    if (is_exact) gl_.glGetBufferParameteriv(GL_ELEMENT_ARRAY_BUFFER, GL_BUFFER_SIZE, &length);
    const auto offset = format::to_slot(indices);
    if (offset > static_cast<Slot>(length) || count * size > length - std::int64_t(offset)) {
      return {0, all_ones};
    }
    copy.resize(count * size, std::byte{0x7f});
    queries_.read_buffer(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLintptr>(offset), copy);
    indices = copy.data();
  }
  if (!is_exact) {
    GLuint bits = 0;
    for (std::int64_t i = 0; i < count; ++i) bits |= index_at<GLuint>(indices, i);
    return {0, bits};
  }

  const auto restart =
      format::PrimitiveRestart::ask([&](GLenum name) { return gl_.glIsEnabled(name) != GL_FALSE; },
                                    [&](GLenum name) { return queries_.integer(name); });
  const auto [lowest, highest] = format::index_range(size, indices, count, restart.index_for(size));
  return {lowest, highest};
}

bool ArrayGuard::has_enabled_client_array() {
  const auto is_client = [&](const format::FixedArray& array) {
    return gl_.glIsEnabled(array.name) != GL_FALSE && queries_.integer(array.buffer) == 0;
  };
  bool found = std::ranges::any_of(format::kFixedArrays, is_client);
  if (const GLint active = queries_.integer(GL_CLIENT_ACTIVE_TEXTURE)) {
    const GLint units =
        std::max(queries_.integer(GL_MAX_TEXTURE_COORDS), queries_.integer(GL_MAX_TEXTURE_UNITS));
    for (GLint i = 0; i < units && !found; ++i) {
      gl_.glClientActiveTexture(GL_TEXTURE0 + i);
      found = is_client(format::fixed_array(GL_TEXTURE_COORD_ARRAY));
    }
    gl_.glClientActiveTexture(active);
  }
  for (GLint i = 0, count = queries_.integer(GL_MAX_VERTEX_ATTRIBS); i < count && !found; ++i) {
    GLint enabled = 0;
    GLint buffer = 0;
    gl_.glGetVertexAttribiv(i, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &enabled);
    gl_.glGetVertexAttribiv(i, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, &buffer);
    found = enabled != 0 && buffer == 0;
  }
  return found;
}

}  // namespace glreel::player
