#pragma once

// What the shim knows of the buffer objects of all share groups.

#include <atomic>
#include <span>

#include "format/gl_api.h"
#include "interceptor/shim/buffers/shadow.h"

namespace glreel::shim {

struct Buffer {
  format::ContextId share_group = 0;
  GLuint name = 0;
  std::uint64_t size = 0;  // 0 also when it is not known.
  bool is_immutable = false;
  bool accepts_sub_data = false;
  bool has_contents = true;  // Else they are undefined.
  bool was_bound_as_storage = false;
  bool was_bound_for_writing = false;  // As a feedback or atomic counter buffer, or as an image.

  GLbitfield map_access = 0;  // 0 while it is not mapped.
  Range map_range;
  // It stays after an unmap while there is room, so that the next mapping can be compared with it.
  Shadow* shadow = nullptr;
  bool keeps_shadow = false;  // There would be no way to read the contents again.
  std::uint64_t last_use = 0;

  bool is_mapped_with(GLbitfield bits) const { return (map_access & bits) == bits; }
  // Whether the writes count only once they are flushed.
  bool needs_flush() const {
    return is_mapped_with(GL_MAP_FLUSH_EXPLICIT_BIT) && !is_mapped_with(GL_MAP_COHERENT_BIT);
  }
  // Null unless the program has the shadow now.
  Shadow* mapped_shadow() const {
    return shadow != nullptr && shadow->is_mapped() ? shadow : nullptr;
  }
};

// What a buffer texture shows. Any draw is taken to read it.
struct TextureBuffer {
  format::ContextId share_group = 0;
  GLuint texture = 0;
  Buffer* buffer = nullptr;
  Range range;
  bool is_written = false;  // The texture has been bound as an image that shaders may write.
};

// Holds the table's lock, and gives the buffers of one share group.
class BufferTable {
 public:
  explicit BufferTable(format::ContextId share_group);
  ~BufferTable();
  BufferTable(const BufferTable&) = delete;
  BufferTable& operator=(const BufferTable&) = delete;

  // Whether any program's mapping has a shadow. If not, a draw needs no lock.
  static bool has_mapped_shadows() { return mapped_shadows_.load(std::memory_order_relaxed) != 0; }
  // In the child of a fork.
  static void forget();

  // Null if it has had no storage, and no binding that matters.
  Buffer* find(GLuint name) const;
  Buffer& find_or_add(GLuint name) const;
  // Null unless the program has the shadow of that buffer now.
  Shadow* mapped_shadow(GLuint name) const;
  std::span<Buffer* const> all() const;
  void remove(Buffer& buffer) const;

  // Creates it if need be. Null if there is no memory for it.
  static Shadow* shadow_of(Buffer& buffer);
  static void drop_shadow(Buffer& buffer);
  static void map_shadow(Buffer& buffer, char* driver_memory);
  // Sends what the program has written, if it had the shadow.
  static void unmap(Buffer& buffer);

  // Of all share groups.
  static LastingVector<TextureBuffer>& texture_buffers();
  TextureBuffer& find_or_add_texture(GLuint texture) const;

 private:
  static std::atomic<std::size_t> mapped_shadows_;
  format::ContextId share_group_;
};

// The share group is gone, and its memory with it.
void drop_buffers(format::ContextId share_group);

}  // namespace glreel::shim
