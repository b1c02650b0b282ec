// Hooks that work out which elements of client arrays a draw reads.

#include <cstring>
#include <limits>

#include "format/registry/size_rules.h"
#include "interceptor/shim/arguments.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/mapped_buffers.h"

namespace glreel::shim::hooks {
namespace {

using format::Binding;

// GL 4.6, 10.3.6.
void refresh_restart(Context& context) {
  PrimitiveRestart& restart = context.restart;
  if (!restart.ever_enabled) return;
  const Features& features = context.features;
  const auto is_enabled = GLREEL_GL(glIsEnabled);
  restart.fixed_index =
      features.restart_fixed_index && is_enabled(GL_PRIMITIVE_RESTART_FIXED_INDEX) != GL_FALSE;
  restart.enabled = true;
  if (features.restart && is_enabled(GL_PRIMITIVE_RESTART) != GL_FALSE) {
    restart.index = get_integer(GL_PRIMITIVE_RESTART_INDEX);
  } else if (features.restart_nv && is_enabled(GL_PRIMITIVE_RESTART_NV) != GL_FALSE) {
    restart.index = get_integer(GL_PRIMITIVE_RESTART_INDEX_NV);
  } else {
    restart.enabled = false;
  }
}

bool reads_client_arrays(Context& context) {
  context.arrays.refresh();
  if (!context.arrays.any_enabled()) return false;
  refresh_restart(context);
  return true;
}

// Runs a draw, after recording the elements that `add_reaches` adds.
template <typename AddReaches>
void run_draw(Invocation& call, AddReaches add_reaches) {
  ClientArrays& arrays = call.context.arrays;
  // Either the glBegin failed, or this draw fails with the error that a query would give. In the
  // second case the answers mean nothing, so they are not kept.
  const bool doubtful = call.context.inside_begin;
  const bool needed = reads_client_arrays(call.context);
  if (needed) add_reaches();
  if (doubtful) arrays.forget();
  if (!needed) return call.run();
  if (!arrays.missed_any()) {
    arrays.record();
    return call.run();
  }
  // The program's SIGSEGV handler may supply the memory once the driver touches it.
  prepare_to_draw(call.context);
  Invocation::forward(call);
  add_reaches();
  arrays.record();
  call.run_with([](Invocation& /*done*/) {});
}

// The bytes at a pointer or, if a buffer is bound, at that offset. Null if they cannot be had.
const void* fetch(Invocation& call, Binding binding, const void* pointer, std::uint64_t size,
                  Vector<char>& copy) {
  if (!call.context.buffers.is_bound(binding)) {
    return looks_readable(pointer, size) ? pointer : nullptr;
  }
  const GLenum target =
      binding == Binding::kElementArray ? GL_ELEMENT_ARRAY_BUFFER : GL_DRAW_INDIRECT_BUFFER;
  if (read_buffer(call.context, target, format::to_slot(pointer), size, copy)) return copy.begin();
  record_uncaptured(call.function.name,
                    "it drew from client arrays as a buffer directed, which could not be read");
  return nullptr;
}

template <typename Index>
void find_index_range(const void* indices, GLsizei count, const PrimitiveRestart& restart,
                      Reach& reach) {
  constexpr Index kMax = std::numeric_limits<Index>::max();
  const bool restarts = restart.fixed_index || (restart.enabled && restart.index <= kMax);
  const Index ignored = restart.fixed_index ? kMax : static_cast<Index>(restart.index);
  Index low = kMax;
  Index high = 0;
  for (GLsizei i = 0; i < count; ++i) {
    Index index = 0;  // Programs do not always align them.
    std::memcpy(&index, static_cast<const char*>(indices) + i * sizeof index, sizeof index);
    if (restarts && index == ignored) continue;
    low = std::min(low, index);
    high = std::max(high, index);
  }
  reach.first_vertex = low;
  reach.last_vertex = high;
}

void add_vertices(Invocation& call, std::int64_t first, std::int64_t count, Reach reach) {
  reach.first_vertex = first;
  reach.last_vertex = first + count - 1;
  if (first >= 0) call.context.arrays.add(reach);
}

// A range that the program declares is not used: it may be wider than the arrays.
void add_indexed(Invocation& call, GLsizei count, GLenum type, const void* pointer,
                 GLint base_vertex, Reach reach) {
  const std::uint64_t width = format::SizeRules::index_bytes(type);
  if (count <= 0 || width == 0) return;
  Vector<char> copy;
  const void* indices = fetch(call, Binding::kElementArray, pointer, count * width, copy);
  if (indices == nullptr) return;
  const PrimitiveRestart& restart = call.context.restart;
  switch (width) {
    case 1: find_index_range<GLubyte>(indices, count, restart, reach); break;
    case 2: find_index_range<GLushort>(indices, count, restart, reach); break;
    default: find_index_range<GLuint>(indices, count, restart, reach);
  }
  reach.first_vertex += base_vertex;
  reach.last_vertex += base_vertex;
  call.context.arrays.add(reach);
}

// GL 4.6, 10.4. A command is: count, instances, first, the base vertex if indexed, base instance.
void add_indirect(Invocation& call, GLenum type, const char* commands, GLsizei draws,
                  GLsizei stride) {
  const std::size_t words = type == 0 ? 4 : 5;
  const std::size_t size = words * sizeof(GLuint);
  Vector<char> copy;
  for (GLsizei i = 0; i < draws; ++i) {
    const format::Slot at = format::to_slot(commands) + i * (stride != 0 ? stride : size);
    const void* bytes =
        fetch(call, Binding::kDrawIndirect, format::from_slot<const void*>(at), size, copy);
    if (bytes == nullptr) return;
    GLuint command[5] = {};
    std::memcpy(command, bytes, size);
    const Reach reach{.first_instance = command[words - 1], .instances = command[1]};
    if (type == 0) {
      add_vertices(call, command[2], command[0], reach);
    } else if (call.context.buffers.is_bound(Binding::kElementArray)) {
      const format::Slot offset = command[2] * format::SizeRules::index_bytes(type);
      add_indexed(call, static_cast<GLsizei>(command[0]), type,
                  format::from_slot<const void*>(offset), static_cast<GLint>(command[3]), reach);
    }
  }
}

}  // namespace

// glArrayElement will need the arrays' state, and cannot ask for it.
void begin(Invocation& call) {
  if (!call.context.inside_begin) reads_client_arrays(call.context);
  prepare_to_draw(call.context);
  call.run();
  call.context.inside_begin = call.context.features.fixed_function;
}

void end(Invocation& call) {
  call.run();
  call.context.inside_begin = false;
}

void array_element(Invocation& call, GLint index) {
  Context& context = call.context;
  if (context.inside_begin ? context.arrays.any_enabled() : reads_client_arrays(context)) {
    const bool restarts =
        context.restart.enabled && context.restart.index == static_cast<GLuint>(index);
    if (!restarts) add_vertices(call, index, 1, {});
    context.arrays.record();
  }
  call.run();
}

void draw_arrays(Invocation& call, GLint first, GLsizei count, GLsizei instances,
                 GLuint base_instance) {
  run_draw(call, [&] {
    add_vertices(call, first, count, {.first_instance = base_instance, .instances = instances});
  });
}

void draw_elements(Invocation& call, GLsizei count, GLenum type, const void* indices,
                   GLint base_vertex, GLsizei instances, GLuint base_instance) {
  run_draw(call, [&] {
    const Reach reach{.first_instance = base_instance, .instances = instances};
    add_indexed(call, count, type, indices, base_vertex, reach);
  });
}

void multi_draw_arrays(Invocation& call, const GLint* firsts, const GLsizei* counts,
                       GLsizei draws) {
  run_draw(call, [&] {
    if (firsts == nullptr || counts == nullptr) return;
    for (GLsizei i = 0; i < draws; ++i) add_vertices(call, firsts[i], counts[i], {});
  });
}

void multi_draw_elements(Invocation& call, const GLsizei* counts, GLenum type,
                         const void* const* indices, GLsizei draws, const GLint* base_vertices) {
  run_draw(call, [&] {
    if (counts == nullptr || indices == nullptr) return;
    for (GLsizei i = 0; i < draws; ++i) {
      const GLint base_vertex = base_vertices != nullptr ? base_vertices[i] : 0;
      add_indexed(call, counts[i], type, indices[i], base_vertex, {});
    }
  });
}

void draw_indirect(Invocation& call, GLenum type, const void* commands, GLsizei draws,
                   GLsizei stride) {
  run_draw(call, [&] {
    // GLES rejects indirect draws from client arrays.
    if (call.context.features.es || stride < 0) return;
    add_indirect(call, type, static_cast<const char*>(commands), draws, stride);
  });
}

void draw_unknown_range(Invocation& call) {
  run_draw(call, [&] {
    record_uncaptured(call.function.name, "it drew from client arrays, and only GL knows how much");
  });
}

}  // namespace glreel::shim::hooks
