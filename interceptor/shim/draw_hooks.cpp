// Hooks that work out which elements a draw reads, of client arrays and of mapped buffers.

#include "format/registry/buffer_targets.h"
#include "format/registry/size_rules.h"
#include "interceptor/shim/buffers/buffer_reading.h"
#include "interceptor/shim/buffers/buffer_use.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/readable_memory.h"

namespace glreel::shim::hooks {
namespace {

using format::Binding;

// GL 4.6, 10.3.6.
void refresh_restart(Context& context) {
  if (!context.has_enabled_restart) return;
  // A question that the context does not know would give the program an error.
  const auto is_enabled = [&features = context.features](GLenum name) {
    const bool is_known = name == GL_PRIMITIVE_RESTART      ? features.restart
                          : name == GL_PRIMITIVE_RESTART_NV ? features.restart_nv
                                                            : features.restart_fixed_index;
    return is_known && GLREEL_GL(glIsEnabled)(name) != GL_FALSE;
  };
  context.restart = format::PrimitiveRestart::ask(is_enabled, get_integer);
}

// Asks the driver for what has changed of the arrays. Says whether one lies in a mapped shadow.
bool find_arrays(Context& context) {
  context.arrays.refresh();
  const bool is_mapped = context.vertex_buffers.find_mapped(context);
  if (is_mapped || context.arrays.any_enabled()) refresh_restart(context);
  return is_mapped;
}

// Follows one draw to the vertices that it reads.
class DrawReader {
 public:
  explicit DrawReader(Invocation& call)
      : call_(call),
        context_(call.context),
        reads_mapped_(find_arrays(context_)),
        reads_client_(context_.arrays.any_enabled()) {}

  bool reads_client_arrays() const { return reads_client_; }

  void add_vertices(std::int64_t first, std::int64_t count, Reach reach) {
    reach.first_vertex = first;
    reach.last_vertex = first + count - 1;
    if (first >= 0) add(reach);
  }

  // A range that the program declares is not used: it may be wider than the arrays.
  void add_indexed(GLsizei count, GLenum type, const void* pointer, GLint base_vertex,
                   Reach reach) {
    const std::uint64_t width = format::SizeRules::index_bytes(type);
    if (count <= 0 || width == 0) return;
    const void* indices = fetch(Binding::kElementArray, pointer, count * width, count);
    if (indices == nullptr) return;
    const auto [lowest, highest] =
        format::index_range(width, indices, count, context_.restart.index_for(width));
    reach.first_vertex = lowest + base_vertex;
    reach.last_vertex = highest + base_vertex;
    add(reach);
  }

  void add_indirect(GLenum type, const void* commands, GLsizei draws, GLsizei stride) {
    constexpr std::uint64_t kCommandNs = 200;
    const std::size_t size = format::DrawCommand::size(type != 0);
    const std::uint64_t step = stride != 0 ? stride : size;
    if (draws <= 0 || stride < 0) return;
    const bool has_elements = type != 0 && context_.buffers.is_bound(Binding::kElementArray);
    const bool reads_mapped_indices = has_elements && is_mapped(GL_ELEMENT_ARRAY_BUFFER);
    const auto* bytes =
        static_cast<const char*>(fetch(Binding::kDrawIndirect, commands, (draws - 1) * step + size,
                                       draws * kCommandNs, reads_mapped_indices));
    if (bytes == nullptr && has_elements) send(GL_ELEMENT_ARRAY_BUFFER, kWholeBuffer);
    for (GLsizei i = 0; bytes != nullptr && i < draws; ++i) {
      const auto command = format::DrawCommand::read(bytes + i * step, type != 0);
      const Reach reach{.first_instance = command.base_instance, .instances = command.instances};
      if (type == 0) {
        add_vertices(command.first, command.count, reach);
      } else if (has_elements) {
        const format::Slot offset = command.first * format::SizeRules::index_bytes(type);
        add_indexed(static_cast<GLsizei>(command.count), type,
                    format::from_slot<const void*>(offset), command.base_vertex, reach);
      }
    }
  }

  // Only GL knows the reach.
  void add_unknown(const char* reason) {
    if (reads_client_) record_uncaptured(call_.function.name, reason);
    send_all_vertices();
  }

  void send(GLenum target, Range range) {
    if (!BufferTable::has_mapped_shadows()) return;
    before_gl_reads(context_, context_.buffers.name_at(target), range);
  }

  void send_all_vertices() {
    if (reads_mapped_) context_.vertex_buffers.send_all(context_);
    reads_mapped_ = false;
  }

 private:
  void add(const Reach& reach) {
    if (reads_client_) context_.arrays.add(reach);
    if (reads_mapped_) context_.vertex_buffers.send(context_, reach);
  }

  bool is_mapped(GLenum target) {
    if (!BufferTable::has_mapped_shadows()) return false;
    const GLuint name = context_.buffers.name_at(target);
    return BufferTable(context_.share_group).mapped_shadow(name) != nullptr;
  }

  // The bytes at a pointer or, if a buffer is bound, at that offset. Null if they cannot be had, or
  // are not needed: going through them, at `cost_ns`, may be slower than searching the mappings.
  const void* fetch(Binding binding, const void* pointer, std::uint64_t size, std::uint64_t cost_ns,
                    bool is_wanted_anyway = false) {
    // Waiting for the GPU takes about as long as searching 16 MB that are not watched.
    constexpr std::uint64_t kWaitNs = 1'000'000;
    const GLenum target = format::target_of(binding);
    const bool in_buffer = context_.buffers.is_bound(binding);
    const Range range = Range::at(static_cast<std::int64_t>(format::to_slot(pointer)), size);
    if (!reads_client_ && (reads_mapped_ || is_wanted_anyway)) {
      if (in_buffer && is_slow_to_read(context_, target)) cost_ns += kWaitNs;
      cost_so_far_ += cost_ns;
      if (cost_so_far_ > context_.vertex_buffers.cost_of_search()) send_all_vertices();
      is_wanted_anyway = is_wanted_anyway && cost_ns < kWaitNs;
    }
    if (!reads_client_ && !reads_mapped_ && !is_wanted_anyway) {
      if (in_buffer) send(target, range);
      return nullptr;
    }
    if (!in_buffer) return looks_readable(pointer, size) ? pointer : nullptr;
    Vector<char>& copy = binding == Binding::kElementArray ? context_.indices : context_.commands;
    if (read_buffer(context_, target, range, copy)) return copy.begin();
    send(target, range);
    add_unknown("it drew from client arrays as a buffer directed, which could not be read");
    return nullptr;
  }

  Invocation& call_;
  Context& context_;
  bool reads_mapped_;
  bool reads_client_;
  std::uint64_t cost_so_far_ = 0;
};

// Runs a draw, after recording the elements that `add_reaches` adds to a DrawReader.
template <typename AddReaches>
void run_draw(Invocation& call, AddReaches add_reaches) {
  ClientArrays& arrays = call.context.arrays;
  // Either the glBegin failed, or this draw fails with the error that a query would give. In the
  // second case the answers mean nothing, so they are not kept.
  const bool doubtful = call.context.inside_begin;
  DrawReader reader(call);
  const bool needed = reader.reads_client_arrays();
  if (needed || BufferTable::has_mapped_shadows()) add_reaches(reader);
  if (doubtful) {
    reader.send_all_vertices();
    arrays.forget();
  }
  if (!needed) return call.run();
  if (!arrays.missed_any()) {
    arrays.record();
    return call.run();
  }
  // The program's SIGSEGV handler may supply the memory once the driver touches it.
  prepare_to_draw(call.context);
  before_shaders_run(call.context);
  Invocation::forward(call);
  add_reaches(reader);
  arrays.record();
  call.run_with([](Invocation& /*done*/) {});
}

constexpr char kOnlyGlKnows[] = "it drew from client arrays, and only GL knows how much";

}  // namespace

// glArrayElement will need the arrays' state, and cannot ask for it.
void begin(Invocation& call) {
  if (!call.context.inside_begin) find_arrays(call.context);
  prepare_to_draw(call.context);
  before_shaders_run(call.context);
  call.run();
  call.context.inside_begin = call.context.features.fixed_function;
}

void end(Invocation& call) {
  call.run();
  call.context.inside_begin = false;
}

void array_element(Invocation& call, GLint index) {
  Context& context = call.context;
  if (!context.inside_begin) find_arrays(context);
  const bool restarts =
      context.restart.enabled && context.restart.index == static_cast<GLuint>(index);
  if (!restarts && index >= 0) {
    const Reach reach{index, index};
    if (context.vertex_buffers.find_mapped(context)) context.vertex_buffers.send(context, reach);
    if (context.arrays.any_enabled()) {
      context.arrays.add(reach);
      context.arrays.record();
    }
  }
  call.run();
}

void draw_arrays(Invocation& call, GLint first, GLsizei count, GLsizei instances,
                 GLuint base_instance) {
  run_draw(call, [&](DrawReader& reader) {
    reader.add_vertices(first, count, {.first_instance = base_instance, .instances = instances});
  });
}

void draw_elements(Invocation& call, GLsizei count, GLenum type, const void* indices,
                   GLint base_vertex, GLsizei instances, GLuint base_instance) {
  run_draw(call, [&](DrawReader& reader) {
    const Reach reach{.first_instance = base_instance, .instances = instances};
    reader.add_indexed(count, type, indices, base_vertex, reach);
  });
}

void multi_draw_arrays(Invocation& call, const GLint* firsts, const GLsizei* counts,
                       GLsizei draws) {
  run_draw(call, [&](DrawReader& reader) {
    if (!is_readable_array(firsts, draws) || !is_readable_array(counts, draws)) return;
    for (GLsizei i = 0; i < draws; ++i) reader.add_vertices(firsts[i], counts[i], {});
  });
}

void multi_draw_elements(Invocation& call, const GLsizei* counts, GLenum type,
                         const void* const* indices, GLsizei draws, const GLint* base_vertices) {
  run_draw(call, [&](DrawReader& reader) {
    if (!is_readable_array(counts, draws) || !is_readable_array(indices, draws)) return;
    const bool has_bases = is_readable_array(base_vertices, draws);
    for (GLsizei i = 0; i < draws; ++i) {
      reader.add_indexed(counts[i], type, indices[i], has_bases ? base_vertices[i] : 0, {});
    }
  });
}

void draw_indirect(Invocation& call, GLenum type, const void* commands, GLsizei draws,
                   GLsizei stride) {
  // GLES rejects indirect draws from client arrays.
  if (call.context.features.es) {
    call.context.arrays.refresh();
    if (call.context.arrays.any_enabled()) return call.run();
  }
  run_draw(call, [&](DrawReader& reader) { reader.add_indirect(type, commands, draws, stride); });
}

void draw_counted(Invocation& call, GLenum type, const void* commands, GLintptr count_offset,
                  GLsizei most_draws, GLsizei stride) {
  constexpr std::int64_t kLongestCommand = 5 * sizeof(GLuint);
  run_draw(call, [&](DrawReader& reader) {
    reader.send(GL_PARAMETER_BUFFER, Range::at(count_offset, sizeof(GLuint)));
    reader.send(GL_DRAW_INDIRECT_BUFFER,
                Range::at(static_cast<std::int64_t>(format::to_slot(commands)),
                          most_draws * std::max<std::int64_t>(stride, kLongestCommand)));
    if (type != 0) reader.send(GL_ELEMENT_ARRAY_BUFFER, kWholeBuffer);
    reader.add_unknown(kOnlyGlKnows);
  });
}

void draw_feedback(Invocation& call) {
  run_draw(call, [](DrawReader& reader) { reader.add_unknown(kOnlyGlKnows); });
}

}  // namespace glreel::shim::hooks
