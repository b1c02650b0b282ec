#pragma once

// Buffer objects. GL 4.6, chapter 6.

#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

struct Buffer {
  struct Mapping {
    size_t offset = 0;
    size_t length = 0;
    GLbitfield access = 0;
  };

  GLuint name = 0;
  std::span<std::byte> data;          // glBufferData moves it, so take it anew for each use.
  std::shared_ptr<std::byte> memory;  // What `data` lies in.
  size_t capacity = 0;
  GLenum usage = GL_STATIC_DRAW;
  GLbitfield storage_flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
  bool immutable = false;
  std::optional<Mapping> mapping;

  // Mapped in a way that forbids GL to use it.
  bool is_locked() const { return mapping && (mapping->access & GL_MAP_PERSISTENT_BIT) == 0; }
  // From `offset` to the end; empty if that is past it.
  std::span<std::byte> from(size_t offset) {
    return offset < data.size() ? data.subspan(offset) : std::span<std::byte>();
  }
};

inline GLuint name_of(const std::shared_ptr<Buffer>& buffer) { return buffer ? buffer->name : 0; }

// One of the numbered bindings of a target.
struct BufferRange {
  std::shared_ptr<Buffer> buffer;
  size_t offset = 0;
  size_t size = 0;  // 0 is the whole buffer.

  // The part of the range that the buffer has now.
  std::span<std::byte> bytes() const;
};

// Each is null if there is none.
const std::shared_ptr<Buffer>& find_buffer(Context& context, GLuint name);
// `target` must be valid.
const std::shared_ptr<Buffer>& bound_buffer(Context& context, GLenum target);
// Null for a target without numbered bindings, or an index out of range.
BufferRange* bound_range(Context& context, GLenum target, GLuint index);

// For glBind*: makes the object at its first use. Name 0 gives null.
GlError buffer_to_bind(Context& context, GLuint name, std::shared_ptr<Buffer>& buffer);

// Where a call's `size` bytes are: at `pointer`, or at that offset in the buffer bound to `target`.
// GL_INVALID_OPERATION if they are not all in that buffer, or it is mapped.
GlError locate_data(Context& context, GLenum target, const void* pointer, size_t size,
                    std::byte*& data);

}  // namespace glreel::software::gl
