#include "replayer/state/buffers.h"

#include <cstring>

namespace glreel::state {
namespace {

// The one target that every version has, and that no other object remembers.
constexpr GLenum kWorkTarget = GL_ARRAY_BUFFER;

class BoundBuffer {
 public:
  BoundBuffer(LiveGl& gl, GLuint buffer) : gl_(gl), previous_(gl.integer(GL_ARRAY_BUFFER_BINDING)) {
    gl.glBindBuffer(kWorkTarget, buffer);
  }
  ~BoundBuffer() { gl_.glBindBuffer(kWorkTarget, previous_); }
  BoundBuffer(const BoundBuffer&) = delete;
  BoundBuffer& operator=(const BoundBuffer&) = delete;

  GLint64 operator[](GLenum name) const {
    const auto wide = gl_.ask<GLint64>(gl_.glGetBufferParameteri64v, kWorkTarget, name);
    return wide ? wide->front() : gl_.first(gl_.glGetBufferParameteriv, kWorkTarget, name);
  }

 private:
  LiveGl& gl_;
  GLuint previous_;
};

bool read_by_mapping(LiveGl& gl, GLenum target, std::span<std::byte> bytes) {
  const void* memory = gl.glMapBufferRange(target, 0, bytes.size(), GL_MAP_READ_BIT);
  if (memory == nullptr) return false;
  std::memcpy(bytes.data(), memory, bytes.size());
  gl.glUnmapBuffer(target);
  return true;
}

// GLES has no glGetBufferSubData, and cannot map every buffer for reading.
bool read_bytes(LiveGl& gl, std::span<std::byte> bytes) {
  if (gl.attempt(gl.glGetBufferSubData, kWorkTarget, 0, bytes.size(), bytes.data())) return true;
  if (read_by_mapping(gl, kWorkTarget, bytes)) return true;
  const GLuint previous = gl.integer(GL_COPY_WRITE_BUFFER_BINDING);
  const GLuint copy = gl.first<GLuint>(gl.glGenBuffers, 1);
  gl.glBindBuffer(GL_COPY_WRITE_BUFFER, copy);
  gl.glBufferData(GL_COPY_WRITE_BUFFER, bytes.size(), nullptr, GL_STREAM_READ);
  const bool was_read =
      gl.attempt(gl.glCopyBufferSubData, kWorkTarget, GL_COPY_WRITE_BUFFER, 0, 0, bytes.size()) &&
      read_by_mapping(gl, GL_COPY_WRITE_BUFFER, bytes);
  gl.glBindBuffer(GL_COPY_WRITE_BUFFER, previous);
  gl.glDeleteBuffers(1, &copy);
  return was_read;
}

}  // namespace

std::optional<std::vector<std::byte>> read_buffer_bytes(LiveGl& gl, GLuint actual) {
  const BoundBuffer buffer(gl, actual);
  std::vector<std::byte> bytes(buffer[GL_BUFFER_SIZE]);
  if (!bytes.empty() && !read_bytes(gl, bytes)) return {};
  return bytes;
}

Script read_buffer(LiveGl& gl, GLuint actual, GLuint name) {
  const BoundBuffer buffer(gl, actual);
  std::vector<std::byte> bytes(buffer[GL_BUFFER_SIZE]);
  if (!bytes.empty() && !read_bytes(gl, bytes)) gl.leave_out("a buffer that cannot be read back");
  Script script;
  script.generate(id::glGenBuffers, name).call(id::glBindBuffer, {kWorkTarget, name});
  if (buffer[GL_BUFFER_IMMUTABLE_STORAGE] != 0) {
    script.call(id::glBufferStorage,
                {kWorkTarget, bytes.size(), bytes, buffer[GL_BUFFER_STORAGE_FLAGS]});
  } else {
    script.call(id::glBufferData, {kWorkTarget, bytes.size(), bytes, buffer[GL_BUFFER_USAGE]});
  }
  return script.call(id::glBindBuffer, {kWorkTarget, 0});
}

Script rebuild_buffer(LiveGl& gl, GLuint name, std::uint64_t address) {
  const GLuint actual = gl.actual(NameKind::kBuffer, name);
  const BoundBuffer buffer(gl, actual);
  if (address == 0 || buffer[GL_BUFFER_MAPPED] == 0) return read_buffer(gl, actual, name);

  constexpr GLbitfield kDiscards = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT;
  const GLbitfield access = buffer[GL_BUFFER_ACCESS_FLAGS] & ~kDiscards;
  Script map;
  map.call(id::glBindBuffer, {kWorkTarget, name});
  map.call(id::glMapBufferRange,
           {kWorkTarget, buffer[GL_BUFFER_MAP_OFFSET], buffer[GL_BUFFER_MAP_LENGTH], access},
           format::Value{format::ValueKind::kAddress, address});
  map.call(id::glBindBuffer, {kWorkTarget, 0});
  const bool is_readable = (access & GL_MAP_PERSISTENT_BIT) != 0;
  if (!is_readable) gl.perform(Script().call(id::glUnmapBuffer, {kWorkTarget}));
  Script script = read_buffer(gl, actual, name);
  if (!is_readable) gl.perform(map);
  return script.add(map);
}

}  // namespace glreel::state
