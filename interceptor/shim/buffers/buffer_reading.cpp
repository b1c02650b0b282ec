#include "interceptor/shim/buffers/buffer_reading.h"

#include <utility>

#include "format/registry/buffer_targets.h"
#include "interceptor/shim/buffers/shader_buffers.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"

namespace glreel::shim {
namespace {

class TemporaryBinding {
 public:
  TemporaryBinding(GLenum target, GLuint buffer)
      : target_(target), previous_(get_integer(format::binding_query_of(target))) {
    GLREEL_GL(glBindBuffer)(target, buffer);
  }
  ~TemporaryBinding() { GLREEL_GL(glBindBuffer)(target_, previous_); }
  TemporaryBinding(const TemporaryBinding&) = delete;
  TemporaryBinding& operator=(const TemporaryBinding&) = delete;

 private:
  GLenum target_;
  GLuint previous_;
};

bool read_by_mapping(GLenum target, Range range, char* into) {
  const void* bytes =
      GLREEL_GL(glMapBufferRange)(target, range.begin, range.size(), GL_MAP_READ_BIT);
  if (bytes == nullptr) return false;
  std::memcpy(into, bytes, range.size());
  GLREEL_GL(glUnmapBuffer)(target);
  return true;
}

// GLES has no glGetBufferSubData, and cannot map every buffer for reading.
bool read_by_copying(Range range, char* into) {
  GLuint copy = 0;
  GLREEL_GL(glGenBuffers)(1, &copy);
  const TemporaryBinding binding(GL_COPY_WRITE_BUFFER, copy);
  GLREEL_GL(glBufferData)(GL_COPY_WRITE_BUFFER, range.size(), nullptr, GL_STREAM_READ);
  GLREEL_GL(glCopyBufferSubData)
  (GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, range.begin, 0, range.size());
  const bool was_read = read_by_mapping(GL_COPY_WRITE_BUFFER, {0, range.size()}, into);
  GLREEL_GL(glDeleteBuffers)(1, &copy);
  return was_read;
}

// Calls `take` with each piece of the range and its bytes.
template <typename Take>
bool read_in_pieces(Context& context, const Buffer& buffer, Range range, Take take) {
  constexpr std::uint64_t kPiece = 1 << 20;
  Vector<char>& bytes = context.buffer_bytes;
  for (; !range.empty(); range.begin += kPiece) {
    const Range piece = range.within({range.begin, range.begin + kPiece});
    if (!bytes.try_resize(piece.size()) || !read_from_gl(context, buffer, piece, bytes.begin())) {
      return false;
    }
    take(piece, bytes.begin());
  }
  return true;
}

bool may_have_changed_unseen(const Buffer& buffer, Range range) {
  const Shadow* shadow = buffer.mapped_shadow();
  if (shadow != nullptr && buffer.map_range.contains(range)) return shadow->expects_gl_write(range);
  return buffer.map_access != 0 || may_be_written_by_shaders(buffer);
}

}  // namespace

bool read_from_gl(const Context& context, const Buffer& buffer, Range range, char* into) {
  const Features& features = context.features;
  const bool is_mapped = buffer.map_access != 0;
  if (is_mapped && !buffer.is_mapped_with(GL_MAP_PERSISTENT_BIT)) return false;
  if (features.memory_barriers && !context.inside_list && may_be_written_by_shaders(buffer)) {
    GLREEL_GL(glMemoryBarrier)(GL_BUFFER_UPDATE_BARRIER_BIT);
  }
  const GLenum target = features.buffer_copies ? GL_COPY_READ_BUFFER : GL_ARRAY_BUFFER;
  const TemporaryBinding binding(target, buffer.name);
  if (features.buffer_reads) {
    GLREEL_GL(glGetBufferSubData)(target, range.begin, range.size(), into);
    return true;
  }
  if (is_mapped || buffer.is_immutable) {
    return features.buffer_copies && read_by_copying(range, into);
  }
  return features.range_maps && read_by_mapping(target, range, into);
}

Shadow* load_shadow(Context& context, Buffer& buffer, Range range) {
  Shadow* const shadow = BufferTable::shadow_of(buffer);
  if (shadow == nullptr) return nullptr;
  const auto assign = [&](Range piece, const char* bytes) { shadow->assign(piece, bytes); };
  for (Range pages; !(pages = shadow->next_stale(range)).empty();) {
    if (!read_in_pieces(context, buffer, pages, assign)) return nullptr;
  }
  return shadow;
}

void fetch_gl_writes(Context& context) {
  if (context.written_mappings.empty() || context.inside_begin) return;
  const BufferTable table(context.share_group);
  for (const GLuint name : context.written_mappings) {
    Shadow* const shadow = table.mapped_shadow(name);
    const auto merge = [&](Range piece, const char* bytes) { shadow->merge(piece, bytes); };
    for (Range range; shadow != nullptr && !(range = shadow->take_gl_write(context.id)).empty();) {
      read_in_pieces(context, *table.find(name), range, merge);
    }
  }
  context.written_mappings.clear();
}

bool read_buffer(Context& context, GLenum target, Range range, Vector<char>& copy) {
  const GLuint name = context.buffers.name_at(target);
  const BufferTable table(context.share_group);
  Buffer* const buffer = table.find(name);
  if (buffer == nullptr || range.empty() || range.end > buffer->size ||
      !copy.try_resize(range.size())) {
    return false;
  }
  Shadow* shadow = buffer->mapped_shadow();
  if (shadow != nullptr) shadow->send(range);
  if (may_have_changed_unseen(*buffer, range)) {
    return read_from_gl(context, *buffer, range, copy.begin());
  }
  if (shadow == nullptr) shadow = load_shadow(context, *buffer, range);
  if (shadow == nullptr) return read_from_gl(context, *buffer, range, copy.begin());
  std::memcpy(copy.begin(), shadow->bytes() + range.begin, range.size());
  return true;
}

bool is_slow_to_read(Context& context, GLenum target) {
  const GLuint name = context.buffers.name_at(target);
  const BufferTable table(context.share_group);
  const Buffer* const buffer = table.find(name);
  return buffer != nullptr && may_be_written_by_shaders(*buffer);
}

}  // namespace glreel::shim
