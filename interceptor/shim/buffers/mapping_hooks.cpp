// The hooks on a buffer's storage, and on mapping it.

#include "interceptor/shim/buffers/buffer_reading.h"
#include "interceptor/shim/buffers/buffer_use.h"
#include "interceptor/shim/buffers/shader_buffers.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/readable_memory.h"

namespace glreel::shim::hooks {
namespace {

// For storage that came from outside GL. A name or target that GL refuses gives the error that the
// program's own call will.
std::uint64_t ask_buffer_size(const Invocation& call, GLenum target, GLuint name) {
  GLint size = 0;
  const format::FunctionId id = call.function.id;
  if (target != 0) {
    GLREEL_GL(glGetBufferParameteriv)(target, GL_BUFFER_SIZE, &size);
  } else if (id == format::id::glMapNamedBufferEXT || id == format::id::glMapNamedBufferRangeEXT) {
    GLREEL_GL(glGetNamedBufferParameterivEXT)(name, GL_BUFFER_SIZE, &size);
  } else {
    GLREEL_GL(glGetNamedBufferParameteriv)(name, GL_BUFFER_SIZE, &size);
  }
  return std::max(size, 0);
}

// The part of the buffer whose contents a mapping gives up.
Range invalidated_by(GLbitfield access, Range range) {
  if ((access & GL_MAP_INVALIDATE_BUFFER_BIT) != 0) return kWholeBuffer;
  return (access & GL_MAP_INVALIDATE_RANGE_BIT) != 0 ? range : Range{};
}

// Fills the shadow while the buffer can still be read. False if the program must do without one.
bool prepare_shadow(Context& context, Buffer& buffer, Range range, GLbitfield access) {
  Shadow* const shadow = BufferTable::shadow_of(buffer);
  if (shadow == nullptr) return false;
  if (may_be_written_by_shaders(buffer)) shadow->make_stale(kWholeBuffer);
  return !invalidated_by(access, range).empty() || load_shadow(context, buffer, range) != nullptr;
}

// `range` may be kWholeBuffer.
void map_range(Invocation& call, GLenum target, GLuint name, Range range, GLbitfield access) {
  Context& context = call.context;
  name = buffer_named(context, target, name);
  if ((access & GL_MAP_UNSYNCHRONIZED_BIT) == 0) fetch_gl_writes(context);
  bool is_new = false;
  bool has_shadow = false;
  if (name != 0 && access != 0) {
    const BufferTable table(context.share_group);
    Buffer& buffer = table.find_or_add(name);
    if (buffer.size == 0) buffer.size = ask_buffer_size(call, target, name);
    if (range.end == kWholeBuffer.end) range.end = buffer.size;
    is_new = buffer.map_access == 0 && !range.empty() && range.end <= buffer.size;
    if (is_new) {
      has_shadow =
          (access & GL_MAP_WRITE_BIT) != 0 && prepare_shadow(context, buffer, range, access);
      // From here on the shadow is not dropped. The driver may take long, so the lock is let go.
      buffer.map_access = access;
      buffer.map_range = range;
    }
  }
  if (!is_new) return call.run();

  call.run_with([&](Invocation& running) {
    Invocation::forward(running);
    const BufferTable table(context.share_group);
    Buffer* const buffer = table.find(name);
    if (buffer == nullptr) return;
    if (running.result == 0) return BufferTable::unmap(*buffer);
    if (!has_shadow || buffer->shadow == nullptr) {
      if ((access & GL_MAP_WRITE_BIT) == 0) return;
      before_gl_writes(context, *buffer, range);
      return record_uncaptured("writes to a mapped buffer", "there was no memory for a copy of it");
    }
    buffer->shadow->invalidate(invalidated_by(access, range));
    BufferTable::map_shadow(*buffer, format::from_slot<char*>(running.result));
    running.result = format::to_slot(buffer->shadow->address_for_program() + range.begin);
  });
}

// New storage unmaps the old.
void replace_storage(Invocation& call, GLenum target, GLuint name, GLsizeiptr size,
                     const void* data, bool is_immutable, bool accepts_sub_data) {
  Context& context = call.context;
  name = buffer_named(context, target, name);
  if (name == 0 || size < 0) return call.run();
  if (const BufferTable table(context.share_group); !table.find_or_add(name).is_immutable) {
    Buffer& buffer = *table.find(name);
    if (buffer.map_access != 0 || buffer.size != static_cast<std::uint64_t>(size)) {
      BufferTable::drop_shadow(buffer);
    }
    buffer.map_access = 0;
    buffer.size = size;
    buffer.is_immutable = is_immutable;
    buffer.accepts_sub_data = accepts_sub_data;
    buffer.has_contents = false;
    buffer.keeps_shadow = context.features.only_write_maps;
    if (buffer.keeps_shadow) BufferTable::shadow_of(buffer);
    if (buffer.shadow != nullptr) buffer.shadow->invalidate(kWholeBuffer);
    if (data != nullptr) before_gl_writes(context, buffer, kWholeBuffer);
    if (data != nullptr && buffer.keeps_shadow && buffer.shadow != nullptr &&
        looks_readable(data, size)) {
      buffer.shadow->assign({0, buffer.size}, static_cast<const char*>(data));
    }
  }
  call.run();
}

}  // namespace

void map_buffer(Invocation& call, GLenum target, GLuint buffer, GLenum access) {
  const GLbitfield read = access == GL_READ_ONLY || access == GL_READ_WRITE ? GL_MAP_READ_BIT : 0;
  const GLbitfield write = access == GL_READ_ONLY ? 0 : GL_MAP_WRITE_BIT;
  map_range(call, target, buffer, kWholeBuffer, read | write);
}

void map_buffer_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                      GLsizeiptr length, GLbitfield access) {
  map_range(call, target, buffer, Range::at(offset, length), access);
}

void flush_mapped_range(Invocation& call, GLenum target, GLuint name, GLintptr offset,
                        GLsizeiptr length) {
  name = buffer_named(call.context, target, name);
  if (const BufferTable table(call.context.share_group);
      Shadow* shadow = table.mapped_shadow(name)) {
    const std::uint64_t start = table.find(name)->map_range.begin;
    const Range range = Range::at(offset, length);
    shadow->flush({start + range.begin, start + range.end});
  }
  call.run();
}

void unmap_buffer(Invocation& call, GLenum target, GLuint name) {
  name = buffer_named(call.context, target, name);
  if (const BufferTable table(call.context.share_group); Buffer* buffer = table.find(name)) {
    BufferTable::unmap(*buffer);
  }
  call.run();
}

void get_buffer_pointer(Invocation& call, GLenum target, GLuint name, GLenum what, void** pointer) {
  name = buffer_named(call.context, target, name);
  call.run_with([&](Invocation& running) {
    Invocation::forward(running);
    const BufferTable table(running.context.share_group);
    if (const Shadow* shadow = table.mapped_shadow(name); shadow && what == GL_BUFFER_MAP_POINTER) {
      *pointer = shadow->address_for_program() + table.find(name)->map_range.begin;
    }
  });
}

void buffer_data(Invocation& call, GLenum target, GLuint buffer, GLsizeiptr size, const void* data,
                 GLenum usage) {
  if (target == GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD) {
    record_uncaptured("GL_AMD_pinned_memory", "later writes to pinned memory are not seen");
    const GLuint name = buffer_named(call.context, target, buffer);
    BufferTable(call.context.share_group).find_or_add(name).was_bound_for_writing = true;
  }
  // Three of every four values from GL_STREAM_DRAW on. GL refuses any other, and keeps the storage.
  if (usage < GL_STREAM_DRAW || usage > GL_DYNAMIC_COPY || usage % 4 == 3) return call.run();
  replace_storage(call, target, buffer, size, data, false, true);
}

// GL 4.6, 6.2.
void buffer_storage(Invocation& call, GLenum target, GLuint buffer, GLsizeiptr size,
                    const void* data, GLbitfield flags) {
  const auto has = [&](GLbitfield bits) { return (flags & bits) != 0; };
  const bool is_refused = size == 0 || (has(GL_MAP_COHERENT_BIT) && !has(GL_MAP_PERSISTENT_BIT)) ||
                          (has(GL_MAP_PERSISTENT_BIT) && !has(GL_MAP_READ_BIT | GL_MAP_WRITE_BIT));
  if (is_refused) return call.run();
  replace_storage(call, target, buffer, size, data, true, has(GL_DYNAMIC_STORAGE_BIT));
}

void invalidate_buffer(Invocation& call, GLuint name, GLintptr offset, GLsizeiptr length) {
  if (const BufferTable table(call.context.share_group); Buffer* buffer = table.find(name)) {
    // The memory of a persistent mapping stays where it is, and any other makes the call fail.
    if (buffer->shadow != nullptr && buffer->map_access == 0) {
      buffer->shadow->invalidate(Range::at(offset, length));
    }
  }
  call.run();
}

// The storage lasts while a vertex array or a texture has it, so what was written is still sent.
void delete_buffers(Invocation& call, GLsizei count, const GLuint* buffers) {
  Context& context = call.context;
  if (!context.inside_begin && is_readable_array(buffers, count)) {
    const std::span<const GLuint> names(buffers, count);
    context.buffers.delete_buffers(names);
    context.shader_buffers.delete_buffers(names);
    context.arrays.forget();
    const BufferTable table(context.share_group);
    for (const GLuint name : names) {
      Buffer* const buffer = table.find(name);
      if (buffer == nullptr) continue;
      BufferTable::unmap(*buffer);
      table.remove(*buffer);
    }
  }
  call.run();
}

}  // namespace glreel::shim::hooks
