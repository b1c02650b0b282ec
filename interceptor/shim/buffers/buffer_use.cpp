#include "interceptor/shim/buffers/buffer_use.h"

#include "interceptor/shim/buffers/buffer_reading.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/readable_memory.h"

namespace glreel::shim {

GLuint buffer_named(Context& context, GLenum target, GLuint buffer) {
  if (context.inside_begin) return 0;
  if (target == 0) return buffer;
  // A name that GL does not know cannot be bound in a core context, and the old binding stays.
  buffer = context.buffers.name_at(target);
  if (buffer != 0 && BufferTable(context.share_group).find(buffer) != nullptr) return buffer;
  return context.buffers.ask_driver(target);
}

void before_gl_reads(const Context& context, GLuint buffer, Range range) {
  if (!BufferTable::has_mapped_shadows()) return;
  const BufferTable table(context.share_group);
  if (Shadow* shadow = table.mapped_shadow(buffer)) shadow->send(range);
}

void before_gl_reads_all(const Context& context) {
  if (!BufferTable::has_mapped_shadows()) return;
  const BufferTable table(context.share_group);
  for (const Buffer* buffer : table.all()) {
    if (Shadow* shadow = buffer->mapped_shadow()) shadow->send(kWholeBuffer);
  }
}

void before_gl_writes(Context& context, Buffer& buffer, Range range) {
  buffer.has_contents = true;
  if (buffer.shadow == nullptr) return;
  if (!buffer.shadow->is_mapped()) return buffer.shadow->make_stale(range);
  // GL refuses to write to a buffer that is mapped in any other way.
  if (!buffer.is_mapped_with(GL_MAP_PERSISTENT_BIT)) return;
  buffer.shadow->expect_gl_write(context.id, range);
  if (!context.written_mappings.contains(buffer.name)) {
    context.written_mappings.push_back(buffer.name);
  }
}

void before_gl_writes(Context& context, GLuint buffer, Range range) {
  const BufferTable table(context.share_group);
  if (Buffer* known = table.find(buffer)) before_gl_writes(context, *known, range);
}

namespace hooks {

void buffer_sub_data(Invocation& call, GLenum target, GLuint name, GLintptr offset, GLsizeiptr size,
                     const void* data) {
  Context& context = call.context;
  name = buffer_named(context, target, name);
  const Range range = Range::at(offset, size);
  if (const BufferTable table(context.share_group); Buffer* buffer = table.find(name)) {
    // Where GL is sure to take the data, the shadow need not read it back.
    const bool is_taken =
        buffer->shadow != nullptr && buffer->accepts_sub_data && !range.empty() &&
        range.end <= buffer->size &&
        (buffer->map_access == 0 || buffer->is_mapped_with(GL_MAP_PERSISTENT_BIT)) &&
        looks_readable(data, size);
    if (!is_taken || buffer->map_access != 0) before_gl_writes(context, *buffer, range);
    if (is_taken) buffer->shadow->assign(range, static_cast<const char*>(data));
    buffer->has_contents = true;
  }
  call.run();
}

void write_buffer(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                  GLsizeiptr size) {
  before_gl_writes(call.context, buffer_named(call.context, target, buffer),
                   Range::at(offset, size));
  call.run();
}

void copy_buffer(Invocation& call, GLenum read_target, GLuint read_buffer, GLintptr read_offset,
                 GLenum write_target, GLuint write_buffer_name, GLintptr write_offset,
                 GLsizeiptr size) {
  before_gl_reads(call.context, buffer_named(call.context, read_target, read_buffer),
                  Range::at(read_offset, size));
  write_buffer(call, write_target, write_buffer_name, write_offset, size);
}

void get_buffer_data(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                     GLsizeiptr size) {
  before_gl_reads(call.context, buffer_named(call.context, target, buffer),
                  Range::at(offset, size));
  wait_for_gpu(call);
}

// A program may look at what GL wrote, or write over it, once it has waited. The thread that waits
// for a fence may have no context, so the shadows are brought up to date when the fence is set.
void wait_for_gpu(Invocation& call) {
  fetch_gl_writes(call.context);
  call.run();
}

void memory_barrier(Invocation& call, GLbitfield barriers) {
  call.run();
  if ((barriers & GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT) == 0 ||
      call.context.written_mappings.empty()) {
    return;
  }
  // On a driver that works in step with the program, as llvmpipe's compute does, a program that
  // reads its mapping gets by without a fence.
  bool is_read = false;
  {
    const BufferTable table(call.context.share_group);
    for (const GLuint name : call.context.written_mappings) {
      const Buffer* buffer = table.find(name);
      is_read |= buffer != nullptr && buffer->is_mapped_with(GL_MAP_READ_BIT);
    }
  }
  if (is_read) fetch_gl_writes(call.context);
}

}  // namespace hooks
}  // namespace glreel::shim
