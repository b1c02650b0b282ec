// Creating, binding and deleting buffers. GL 4.6, 6.1.

#include "replayer/software/gl/buffers/bindings.h"

#include <algorithm>

#include "format/registry/buffer_targets.h"
#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

using BufferNames = NameTable<Buffer>;

using format::BufferTarget;
using format::kBufferTargets;

constexpr GLint kBlockAlignment = 4;  // Of the offset in any numbered binding.

// Element buffers belong to the vertex array, and feedback ranges to the feedback object.
struct BufferBindings {
  std::array<std::shared_ptr<Buffer>, std::size(kBufferTargets)> general;
  std::array<BufferRange, kMaxUniformBufferBindings> uniform, storage, atomic;
};

std::span<BufferRange> numbered_bindings(Context& context, GLenum target) {
  switch (target) {
    case GL_UNIFORM_BUFFER: return context.state<BufferBindings>().uniform;
    case GL_SHADER_STORAGE_BUFFER: return context.state<BufferBindings>().storage;
    case GL_ATOMIC_COUNTER_BUFFER: return context.state<BufferBindings>().atomic;
    case GL_TRANSFORM_FEEDBACK_BUFFER: return bound_feedback(context).ranges;
    default: return {};
  }
}

const std::shared_ptr<Buffer>& ensure_buffer(BufferNames& names, GLuint name) {
  std::shared_ptr<Buffer>& buffer = names.slot(name);
  if (!buffer) buffer = std::make_shared<Buffer>(Buffer{.name = name});
  return buffer;
}

GlError gen_buffers(Context& context, GLsizei count, GLuint* names) {
  return context.shared<BufferNames>().generate(count, names);
}

GlError create_buffers(Context& context, GLsizei count, GLuint* names) {
  const GlError error = gen_buffers(context, count, names);
  for (GLsizei i = 0; i < count; ++i) ensure_buffer(context.shared<BufferNames>(), names[i]);
  return error;
}

// Only the current context and its bound containers let go. GL 4.6, 5.1.2.
void unbind_everywhere(Context& context, const std::shared_ptr<Buffer>& buffer) {
  for (const BufferTarget& row : kBufferTargets) {
    std::shared_ptr<Buffer>& binding = *buffer_binding(context, row.target);
    if (binding == buffer) binding.reset();
    for (BufferRange& range : numbered_bindings(context, row.target)) {
      if (range.buffer == buffer) range = {};
    }
  }
  for (VertexBinding& binding : bound_vertex_array(context).bindings) {
    if (binding.buffer == buffer) binding.buffer.reset();
  }
}

GlError delete_buffers(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  for (const GLuint name : std::span(names, count)) {
    if (const std::shared_ptr<Buffer>& buffer = find_buffer(context, name)) {
      buffer->mapping.reset();
      unbind_everywhere(context, buffer);
    }
    context.shared<BufferNames>().erase(name);
  }
  return GlError::kNone;
}

GLboolean is_buffer(Context& context, GLuint name) { return find_buffer(context, name) != nullptr; }

GlError bind_buffer(Context& context, GLenum target, GLuint name) {
  std::shared_ptr<Buffer>* binding = buffer_binding(context, target);
  if (binding == nullptr) return GlError::kInvalidEnum;
  return buffer_to_bind(context, name, *binding);
}

// A size that is absent means the whole buffer.
GlError bind_numbered(Context& context, GLenum target, GLuint index, GLuint name, GLintptr offset,
                      std::optional<GLsizeiptr> size) {
  const std::span<BufferRange> ranges = numbered_bindings(context, target);
  if (ranges.empty()) return GlError::kInvalidEnum;
  const bool feedback = target == GL_TRANSFORM_FEEDBACK_BUFFER;
  if (feedback && bound_feedback(context).active) return GlError::kInvalidOperation;
  if (index >= ranges.size()) return GlError::kInvalidValue;
  if (name == 0) {
    ranges[index] = {};
    return GlError::kNone;
  }
  if (size && (*size <= 0 || (feedback && *size % 4 != 0))) return GlError::kInvalidValue;
  if (offset < 0 || offset % kBlockAlignment != 0) return GlError::kInvalidValue;
  BufferRange& range = ranges[index];
  if (const GlError error = buffer_to_bind(context, name, range.buffer); failed(error))
    return error;
  range.offset = offset;
  range.size = size.value_or(0);
  return GlError::kNone;
}

GlError bind_buffer_range(Context& context, GLenum target, GLuint index, GLuint name,
                          GLintptr offset, std::optional<GLsizeiptr> size) {
  const GlError error = bind_numbered(context, target, index, name, offset, size);
  return failed(error) ? error : bind_buffer(context, target, name);
}

GlError bind_buffer_offset(Context& context, GLenum target, GLuint index, GLuint name,
                           GLintptr offset) {
  return bind_buffer_range(context, target, index, name, offset, std::nullopt);
}

GlError bind_buffer_base(Context& context, GLenum target, GLuint index, GLuint name) {
  return bind_buffer_offset(context, target, index, name, 0);
}

// A bad entry raises its error and leaves the others to be bound.
GlError bind_buffers_range(Context& context, GLenum target, GLuint first, GLsizei count,
                           const GLuint* names, const GLintptr* offsets, const GLsizeiptr* sizes) {
  const size_t available = numbered_bindings(context, target).size();
  if (available == 0) return GlError::kInvalidEnum;
  if (count < 0) return GlError::kInvalidValue;
  if (size_t{first} + count > available) return GlError::kInvalidOperation;
  const bool ranged = names != nullptr && offsets != nullptr && sizes != nullptr;
  for (GLsizei i = 0; i < count; ++i) {
    const GLuint name = names != nullptr ? names[i] : 0;
    if (name != 0 && !named_buffer(context, name)) {
      context.record(GlError::kInvalidOperation);
    } else if (ranged) {
      context.record(bind_numbered(context, target, first + i, name, offsets[i], sizes[i]));
    } else {
      context.record(bind_numbered(context, target, first + i, name, 0, std::nullopt));
    }
  }
  return GlError::kNone;
}

GlError bind_buffers_base(Context& context, GLenum target, GLuint first, GLsizei count,
                          const GLuint* names) {
  return bind_buffers_range(context, target, first, count, names, nullptr, nullptr);
}

void install_buffer_bindings(format::FunctionTable& gl) {
  unlisted<gen_buffers>(gl.glGenBuffers);
  unlisted<create_buffers>(gl.glCreateBuffers);
  unlisted<delete_buffers>(gl.glDeleteBuffers);
  unlisted<is_buffer>(gl.glIsBuffer);
  unlisted<bind_buffer>(gl.glBindBuffer);
  unlisted<bind_buffer_base>(gl.glBindBufferBase);
  unlisted<bind_buffer_offset>(gl.glBindBufferOffsetEXT);
  unlisted<bind_buffer_range>(gl.glBindBufferRange);
  unlisted<bind_buffers_base>(gl.glBindBuffersBase);
  unlisted<bind_buffers_range>(gl.glBindBuffersRange);
}

bool get_buffer_binding(Context& context, GLenum name, StateValue& value) {
  for (const BufferTarget& row : kBufferTargets) {
    if (row.query == name) return value.set(name_of(bound_buffer(context, row.target)));
  }
  switch (name) {
    case GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS:
    case GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS:
    case GL_MAX_UNIFORM_BUFFER_BINDINGS: return value.set(kMaxUniformBufferBindings);
    case GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT: return value.set(kBlockAlignment);
    default: return false;
  }
}

bool get_numbered_binding(Context& context, GLenum name, GLuint index, StateValue& value) {
  for (const BufferTarget& row : kBufferTargets) {
    if (row.count == 0 || (name != row.query && name != row.start && name != row.size)) continue;
    const BufferRange* range = bound_range(context, row.target, index);
    if (range == nullptr) return value.fail(GlError::kInvalidValue);
    if (name == row.query) return value.set(name_of(range->buffer));
    return value.set(name == row.start ? range->offset : range->size);
  }
  return false;
}

void push_buffer_bindings(Context& context, GLbitfield mask, SavedStates& saved) {
  const auto save = [&](GLenum target) {
    on_pop(saved, [target, name = name_of(bound_buffer(context, target))](Context& popping) {
      *buffer_binding(popping, target) = find_buffer(popping, name);
    });
  };
  if ((mask & GL_CLIENT_VERTEX_ARRAY_BIT) != 0) save(GL_ARRAY_BUFFER);
  if ((mask & GL_CLIENT_PIXEL_STORE_BIT) != 0) {
    save(GL_PIXEL_PACK_BUFFER);
    save(GL_PIXEL_UNPACK_BUFFER);
  }
}

}  // namespace

extern const Topic kBufferTopic{.install = install_buffer_bindings,
                                .get = get_buffer_binding,
                                .get_indexed = get_numbered_binding,
                                .push_client_attrib = push_buffer_bindings};

std::span<std::byte> BufferRange::bytes() const {
  if (!buffer) return {};
  const std::span<std::byte> rest = buffer->from(offset);
  return size == 0 ? rest : rest.first(std::min(size, rest.size()));
}

std::shared_ptr<Buffer>* buffer_binding(Context& context, GLenum target) {
  if (target == GL_ELEMENT_ARRAY_BUFFER) return &bound_vertex_array(context).elements;
  const int index = format::buffer_target_index(target);
  return index < 0 ? nullptr : &context.state<BufferBindings>().general[index];
}

const std::shared_ptr<Buffer>& find_buffer(Context& context, GLuint name) {
  return context.shared<BufferNames>().find(name);
}

const std::shared_ptr<Buffer>& named_buffer(Context& context, GLuint name) {
  auto& names = context.shared<BufferNames>();
  return names.is_used(name) ? ensure_buffer(names, name) : names.find(name);
}

const std::shared_ptr<Buffer>& bound_buffer(Context& context, GLenum target) {
  return *buffer_binding(context, target);
}

BufferRange* bound_range(Context& context, GLenum target, GLuint index) {
  const std::span<BufferRange> ranges = numbered_bindings(context, target);
  return index < ranges.size() ? &ranges[index] : nullptr;
}

GlError buffer_to_bind(Context& context, GLuint name, std::shared_ptr<Buffer>& buffer) {
  auto& names = context.shared<BufferNames>();
  if (name == 0) {
    buffer.reset();
    return GlError::kNone;
  }
  if (context.is_core() && !names.is_used(name)) return GlError::kInvalidOperation;
  buffer = ensure_buffer(names, name);
  return GlError::kNone;
}

GlError locate_data(Context& context, GLenum target, const void* pointer, size_t size,
                    std::byte*& data) {
  const std::shared_ptr<Buffer>& buffer = bound_buffer(context, target);
  if (!buffer) {
    data = static_cast<std::byte*>(const_cast<void*>(pointer));
    return GlError::kNone;
  }
  const std::span<std::byte> rest = buffer->from(reinterpret_cast<uintptr_t>(pointer));
  if (buffer->is_locked() || size > rest.size()) return GlError::kInvalidOperation;
  data = rest.data();
  return GlError::kNone;
}

}  // namespace glreel::software::gl
