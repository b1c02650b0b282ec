// Filling, mapping, copying and querying buffers. GL 4.6, 6.2 to 6.7.

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/raster/device.h"
#include "replayer/software/raster/zeroed_memory.h"

namespace glreel::software::gl {
namespace {

constexpr GLsizeiptr kMaxBufferBytes = GLsizeiptr{1} << 30;
constexpr GLbitfield kReadWrite = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
constexpr GLbitfield kLastingMap = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
constexpr GLbitfield kDiscardingMap =
    GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;

// The two ways in which a call picks its buffer. Each records the error if there is none.

Buffer* buffer_by_target(Context& context, GLenum target) {
  const std::shared_ptr<Buffer>* binding = buffer_binding(context, target);
  if (binding == nullptr) return context.fail(GlError::kInvalidEnum, nullptr);
  return *binding ? binding->get() : context.fail(GlError::kInvalidOperation, nullptr);
}

Buffer* buffer_by_name(Context& context, GLuint name) {
  Buffer* buffer = named_buffer(context, name).get();
  return buffer != nullptr ? buffer : context.fail(GlError::kInvalidOperation, nullptr);
}

template <auto kPick, auto kFunction>
struct OnBuffer {
  template <typename... Args>
  auto operator()(Context& context, GLuint which, Args... args) const {
    Buffer* buffer = kPick(context, which);
    using Result = decltype(kFunction(context, *buffer, args...));
    return buffer != nullptr ? kFunction(context, *buffer, args...) : Result();
  }
};

template <auto kFunction, typename Entry>
void install_both(Entry& by_target, Entry& by_name) {
  unlisted<OnBuffer<buffer_by_target, kFunction>{}>(by_target);
  unlisted<OnBuffer<buffer_by_name, kFunction>{}>(by_name);
}

bool within(size_t whole, GLintptr offset, GLsizeiptr size) {
  return offset >= 0 && size >= 0 && static_cast<size_t>(offset) + size <= whole;
}

GlError check_range(const Buffer& buffer, GLintptr offset, GLsizeiptr size) {
  if (!within(buffer.data.size(), offset, size)) return GlError::kInvalidValue;
  return buffer.is_locked() ? GlError::kInvalidOperation : GlError::kNone;
}

// New memory is slow to touch, so a large copy is shared among the device's threads.
void copy_in_pieces(Context& context, const std::byte* from, std::span<std::byte> to) {
  constexpr size_t kPiece = 256 << 10;
  if (to.empty()) return;
  context.device().share(1 + (to.size() - 1) / kPiece, [&](size_t piece) {
    const size_t first = piece * kPiece;
    std::memmove(&to[first], from + first, std::min(kPiece, to.size() - first));
  });
}

GlError allocate(Context& context, Buffer& buffer, GLsizeiptr size, const void* data) {
  if (buffer.immutable) return GlError::kInvalidOperation;
  if (size > kMaxBufferBytes) {
    context.report_unsupported("buffers of more than 1 GiB");
    return GlError::kOutOfMemory;
  }
  buffer.mapping.reset();
  // Without data the contents are undefined. Programs that stream do this often, so the old ones
  // stay, and zeros follow them.
  const auto bytes = static_cast<size_t>(size);
  const std::span<std::byte> old = buffer.data;
  if (bytes > buffer.capacity) {
    std::shared_ptr<std::byte> memory = raster::allocate_zeroed(bytes);
    if (!memory) throw std::bad_alloc();
    if (data == nullptr) std::ranges::copy(old, memory.get());
    buffer.memory = std::move(memory);
    buffer.capacity = bytes;
  } else if (data == nullptr && bytes > old.size()) {
    std::fill_n(old.data() + old.size(), bytes - old.size(), std::byte{0});
  }
  buffer.data = {buffer.memory.get(), bytes};
  if (data != nullptr) copy_in_pieces(context, static_cast<const std::byte*>(data), buffer.data);
  return GlError::kNone;
}

GlError buffer_data(Context& context, Buffer& buffer, GLsizeiptr size, const void* data,
                    GLenum usage) {
  if (size < 0) return GlError::kInvalidValue;
  if (usage < GL_STREAM_DRAW || usage > GL_DYNAMIC_COPY || usage % 4 == 3)
    return GlError::kInvalidEnum;
  if (const GlError error = allocate(context, buffer, size, data); failed(error)) return error;
  buffer.usage = usage;
  return GlError::kNone;
}

GlError buffer_storage(Context& context, Buffer& buffer, GLsizeiptr size, const void* data,
                       GLbitfield flags) {
  constexpr GLbitfield kKnown =
      kReadWrite | kLastingMap | GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT;
  if (size <= 0 || (flags & ~kKnown) != 0) return GlError::kInvalidValue;
  if ((flags & kLastingMap) == GL_MAP_COHERENT_BIT) return GlError::kInvalidValue;
  if ((flags & kLastingMap) != 0 && (flags & kReadWrite) == 0) return GlError::kInvalidValue;
  if (const GlError error = allocate(context, buffer, size, data); failed(error)) return error;
  buffer.usage = GL_DYNAMIC_DRAW;
  buffer.storage_flags = flags;
  buffer.immutable = true;
  return GlError::kNone;
}

// Unlike other calls, these mind a mapping only where it overlaps their range.
GlError check_written_range(const Buffer& buffer, GLintptr offset, GLsizeiptr size) {
  const GlError error = check_range(buffer, offset, size);
  if (error != GlError::kInvalidOperation) return error;
  const size_t start = std::max<size_t>(offset, buffer.mapping->offset);
  const size_t end =
      std::min<size_t>(offset + size, buffer.mapping->offset + buffer.mapping->length);
  return start < end ? error : GlError::kNone;
}

GlError buffer_sub_data(Context& /*context*/, Buffer& buffer, GLintptr offset, GLsizeiptr size,
                        const void* data) {
  if (const GlError error = check_written_range(buffer, offset, size); failed(error)) return error;
  if ((buffer.storage_flags & GL_DYNAMIC_STORAGE_BIT) == 0) return GlError::kInvalidOperation;
  if (size > 0 && data != nullptr) std::memmove(&buffer.data[offset], data, size);
  return GlError::kNone;
}

GlError get_buffer_sub_data(Context& /*context*/, Buffer& buffer, GLintptr offset, GLsizeiptr size,
                            void* data) {
  if (const GlError error = check_range(buffer, offset, size); failed(error)) return error;
  if (size > 0 && data != nullptr) std::memmove(data, &buffer.data[offset], size);
  return GlError::kNone;
}

template <auto kPick>
GlError copy_buffer_sub_data(Context& context, GLuint from, GLuint to, GLintptr from_offset,
                             GLintptr to_offset, GLsizeiptr size) {
  const Buffer* source = kPick(context, from);
  Buffer* destination = kPick(context, to);
  if (source == nullptr || destination == nullptr) return GlError::kNone;
  if (const GlError error = check_range(*source, from_offset, size); failed(error)) return error;
  if (const GlError error = check_range(*destination, to_offset, size); failed(error)) return error;
  if (source == destination && std::abs(from_offset - to_offset) < size)
    return GlError::kInvalidValue;
  std::copy_n(source->data.begin() + from_offset, size, destination->data.begin() + to_offset);
  return GlError::kNone;
}

GlError check_access(const Buffer& buffer, GLbitfield access) {
  constexpr GLbitfield kKnown =
      kReadWrite | kLastingMap | kDiscardingMap | GL_MAP_FLUSH_EXPLICIT_BIT;
  if ((access & ~kKnown) != 0) return GlError::kInvalidValue;
  const bool allowed =
      !buffer.mapping && (access & kReadWrite) != 0 &&
      ((access & GL_MAP_READ_BIT) == 0 || (access & kDiscardingMap) == 0) &&
      ((access & GL_MAP_WRITE_BIT) != 0 || (access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0) &&
      (access & (kReadWrite | kLastingMap) & ~buffer.storage_flags) == 0;
  return allowed ? GlError::kNone : GlError::kInvalidOperation;
}

// Draws read buffers before they return, so a mapping is simply the buffer's own memory.
void* map_buffer_range(Context& context, Buffer& buffer, GLintptr offset, GLsizeiptr length,
                       GLbitfield access) {
  if (!within(buffer.data.size(), offset, length))
    return context.fail(GlError::kInvalidValue, nullptr);
  if (length == 0) return context.fail(GlError::kInvalidOperation, nullptr);
  if (const GlError error = check_access(buffer, access); failed(error))
    return context.fail(error, nullptr);
  buffer.mapping = {static_cast<size_t>(offset), static_cast<size_t>(length), access};
  return &buffer.data[offset];
}

void* map_buffer(Context& context, Buffer& buffer, GLenum access) {
  if (access < GL_READ_ONLY || access > GL_READ_WRITE)
    return context.fail(GlError::kInvalidEnum, nullptr);
  const GLbitfield bits = (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) |
                          (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
  return map_buffer_range(context, buffer, 0, std::ssize(buffer.data), bits);
}

GLboolean unmap_buffer(Context& context, Buffer& buffer) {
  if (!buffer.mapping) return context.fail(GlError::kInvalidOperation, GL_FALSE);
  buffer.mapping.reset();
  return GL_TRUE;
}

GlError flush_mapped_range(Context& /*context*/, Buffer& buffer, GLintptr offset,
                           GLsizeiptr length) {
  if (offset < 0 || length < 0) return GlError::kInvalidValue;
  if (!buffer.mapping || (buffer.mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0) {
    return GlError::kInvalidOperation;
  }
  return within(buffer.mapping->length, offset, length) ? GlError::kNone : GlError::kInvalidValue;
}

// Invalidating allows the contents to be lost; we keep them.
GlError invalidate_buffer_range(Context& context, GLuint name, GLintptr offset, GLsizeiptr length) {
  const std::shared_ptr<Buffer>& buffer = find_buffer(context, name);
  return buffer ? check_written_range(*buffer, offset, length) : GlError::kInvalidValue;
}

GlError invalidate_buffer(Context& context, GLuint name) {
  const std::shared_ptr<Buffer>& buffer = find_buffer(context, name);
  return invalidate_buffer_range(context, name, 0, buffer ? std::ssize(buffer->data) : 0);
}

GlError get_buffer_parameter(Context& /*context*/, Buffer& buffer, GLenum name, Results out) {
  const Buffer::Mapping mapping = buffer.mapping.value_or(Buffer::Mapping{});
  switch (name) {
    case GL_BUFFER_SIZE: return out.set(buffer.data.size());
    case GL_BUFFER_USAGE: return out.set(buffer.usage);
    case GL_BUFFER_IMMUTABLE_STORAGE: return out.set(buffer.immutable);
    case GL_BUFFER_STORAGE_FLAGS: return out.set(buffer.storage_flags);
    case GL_BUFFER_MAPPED: return out.set(buffer.mapping.has_value());
    case GL_BUFFER_MAP_OFFSET: return out.set(mapping.offset);
    case GL_BUFFER_MAP_LENGTH: return out.set(mapping.length);
    case GL_BUFFER_ACCESS_FLAGS: return out.set(mapping.access);
    case GL_BUFFER_ACCESS:
      if ((mapping.access & kReadWrite) == GL_MAP_READ_BIT) return out.set(GL_READ_ONLY);
      return out.set((mapping.access & kReadWrite) == GL_MAP_WRITE_BIT ? GL_WRITE_ONLY
                                                                       : GL_READ_WRITE);
    default: return GlError::kInvalidEnum;
  }
}

GlError get_buffer_pointer(Context& /*context*/, Buffer& buffer, GLenum name, void** out) {
  if (name != GL_BUFFER_MAP_POINTER) return GlError::kInvalidEnum;
  *out = buffer.mapping ? &buffer.data[buffer.mapping->offset] : nullptr;
  return GlError::kNone;
}

void install_buffer_contents(format::FunctionTable& gl) {
  install_both<buffer_data>(gl.glBufferData, gl.glNamedBufferData);
  install_both<buffer_storage>(gl.glBufferStorage, gl.glNamedBufferStorage);
  install_both<buffer_sub_data>(gl.glBufferSubData, gl.glNamedBufferSubData);
  install_both<get_buffer_sub_data>(gl.glGetBufferSubData, gl.glGetNamedBufferSubData);
  install_both<map_buffer>(gl.glMapBuffer, gl.glMapNamedBuffer);
  install_both<map_buffer_range>(gl.glMapBufferRange, gl.glMapNamedBufferRange);
  install_both<unmap_buffer>(gl.glUnmapBuffer, gl.glUnmapNamedBuffer);
  install_both<flush_mapped_range>(gl.glFlushMappedBufferRange, gl.glFlushMappedNamedBufferRange);
  install_both<get_buffer_parameter>(gl.glGetBufferParameteriv, gl.glGetNamedBufferParameteriv);
  install_both<get_buffer_parameter>(gl.glGetBufferParameteri64v, gl.glGetNamedBufferParameteri64v);
  install_both<get_buffer_pointer>(gl.glGetBufferPointerv, gl.glGetNamedBufferPointerv);
  unlisted<copy_buffer_sub_data<buffer_by_target>>(gl.glCopyBufferSubData);
  unlisted<copy_buffer_sub_data<buffer_by_name>>(gl.glCopyNamedBufferSubData);
  unlisted<invalidate_buffer>(gl.glInvalidateBufferData);
  unlisted<invalidate_buffer_range>(gl.glInvalidateBufferSubData);

  // The registry does not list these as aliases.
  gl.glNamedBufferDataEXT = gl.glNamedBufferData;
  gl.glGetNamedBufferSubDataEXT = gl.glGetNamedBufferSubData;
  gl.glMapNamedBufferEXT = gl.glMapNamedBuffer;
  gl.glMapNamedBufferRangeEXT = gl.glMapNamedBufferRange;
  gl.glUnmapNamedBufferEXT = gl.glUnmapNamedBuffer;
  gl.glFlushMappedNamedBufferRangeEXT = gl.glFlushMappedNamedBufferRange;
  gl.glGetNamedBufferParameterivEXT = gl.glGetNamedBufferParameteriv;
  gl.glNamedCopyBufferSubDataEXT = gl.glCopyNamedBufferSubData;
}

}  // namespace

extern const Topic kBufferContentsTopic{.install = install_buffer_contents};

}  // namespace glreel::software::gl
