#include "replayer/player/array_guard.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "format/error.h"
#include "format/function_ids.h"
#include "format/registry/size_rules.h"
#include "replayer/player/client_memory.h"

namespace glreel::player {
namespace {

using format::from_slot;
using format::Slot;

// The places of the parameters that say which vertices a function reads; -1 where it has none.
struct DrawShape {
  int first = -1, count = -1, type = -1, indices = -1, draws = -1, base_vertex = -1;
  int instances = -1, base_instance = -1, stride = -1, commands = -1;
  bool is_multiple = false;
  bool is_indirect = false;
};

DrawShape shape_of(const format::Function& function) {
  const std::string_view whole = function.name;
  DrawShape shape{.is_multiple = whole.starts_with("glMulti")};
  shape.is_indirect = whole.find("Indirect") != whole.npos || whole.find("Feedback") != whole.npos;
  const std::span parameters = format::all_functions()[function.canonical].parameters();
  for (int i = 0; i < std::ssize(parameters); ++i) {
    const std::string_view name = parameters[i].name;
    if (name == "first" || name == "i") shape.first = i;
    if (name == "count") shape.count = i;
    if (name == "type") shape.type = i;
    if (name == "indices") shape.indices = i;
    if (name == "basevertex") shape.base_vertex = i;
    if (name == "baseinstance") shape.base_instance = i;
    if (name == "indirect" && whole.find("Count") == whole.npos) shape.commands = i;
    if (name == "stride") shape.stride = i;
    if (name == "drawcount" || name == "primcount" || name == "instancecount") {
      (shape.is_multiple ? shape.draws : shape.instances) = i;
    }
  }
  return shape;
}

const DrawShape& known_shape(const format::Function& function) {
  static const std::vector<DrawShape> kShapes = [] {
    std::vector<DrawShape> shapes;
    for (const format::Function& each : format::all_functions()) {
      const bool matters =
          each.is(format::kDraws) || each.canonical == format::id::glArrayElement ||
          (each.parameter_count > 0 && each.parameters().back().role == format::Role::kVertexArray);
      shapes.push_back(matters ? shape_of(each) : DrawShape{});
    }
    return shapes;
  }();
  return kShapes[function.id];
}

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
  const int stride = known_shape(*call.function).stride;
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
  const DrawShape& shape = known_shape(*call.function);
  const auto number = [&](int place, std::int64_t absent) {
    return place >= 0 ? static_cast<std::int64_t>(args[place]) : absent;
  };
  Reach reach;
  if (shape.commands >= 0 && is_exact) {
    return reach_of_commands(args[shape.commands], number(shape.draws, 1), number(shape.stride, 0),
                             static_cast<GLenum>(number(shape.type, 0)));
  }
  // Only the GPU knows how far the other indirect draws go.
  if (shape.is_indirect) return {0, INT32_MAX};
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
      if (place < 0 || !shape.is_multiple) return number(place, absent);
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
    const void* indices = shape.is_multiple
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
    const auto bytes = std::as_writable_bytes(std::span(words).first(index_type != 0 ? 5 : 4));
    const Slot at = start + draw * (stride != 0 ? stride : std::ssize(bytes));
    if (!in_buffer) {
      std::memcpy(bytes.data(), from_slot<const void*>(at), bytes.size());
    } else if (at + bytes.size() <= static_cast<Slot>(length)) {
      queries_.read_buffer(GL_DRAW_INDIRECT_BUFFER, static_cast<GLintptr>(at), bytes);
    } else {
      return kUnknown;
    }
    const std::int64_t count = words[0];
    const std::int64_t instances = words[1];
    const std::int64_t first = words[2];
    if (count == 0 || instances == 0) continue;
    reach.add(0, words[index_type != 0 ? 4 : 3] + instances);
    if (index_type == 0) {
      reach.add(first, first + count - 1);
      continue;
    }
    const Slot offset = first * format::SizeRules::index_bytes(index_type);
    const Reach own = reach_of_indices(index_type, from_slot<const void*>(offset), count, true);
    const std::int64_t base = static_cast<GLint>(words[3]);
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

  std::int64_t restart = -1;
  if (gl_.glIsEnabled(GL_PRIMITIVE_RESTART) || gl_.glIsEnabled(GL_PRIMITIVE_RESTART_NV)) {
    restart = static_cast<GLuint>(queries_.integer(GL_PRIMITIVE_RESTART_INDEX));
  }
  if (gl_.glIsEnabled(GL_PRIMITIVE_RESTART_FIXED_INDEX)) restart = all_ones;
  Reach reach{all_ones, -1};
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t index = size == 1   ? index_at<GLubyte>(indices, i)
                               : size == 2 ? index_at<GLushort>(indices, i)
                                           : index_at<GLuint>(indices, i);
    if (index != restart) reach.add(index, index);
  }
  return reach;
}

bool ArrayGuard::has_enabled_client_array() {
  const auto is_client = [&](GLenum array, GLenum buffer) {
    return gl_.glIsEnabled(array) != GL_FALSE && queries_.integer(buffer) == 0;
  };
  bool found = is_client(GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_BUFFER_BINDING) ||
               is_client(GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_BUFFER_BINDING) ||
               is_client(GL_COLOR_ARRAY, GL_COLOR_ARRAY_BUFFER_BINDING) ||
               is_client(GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING) ||
               is_client(GL_FOG_COORD_ARRAY, GL_FOG_COORD_ARRAY_BUFFER_BINDING) ||
               is_client(GL_INDEX_ARRAY, GL_INDEX_ARRAY_BUFFER_BINDING) ||
               is_client(GL_EDGE_FLAG_ARRAY, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING) ||
               is_client(GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES);
  if (const GLint active = queries_.integer(GL_CLIENT_ACTIVE_TEXTURE)) {
    const GLint units =
        std::max(queries_.integer(GL_MAX_TEXTURE_COORDS), queries_.integer(GL_MAX_TEXTURE_UNITS));
    for (GLint i = 0; i < units && !found; ++i) {
      gl_.glClientActiveTexture(GL_TEXTURE0 + i);
      found = is_client(GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING);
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
