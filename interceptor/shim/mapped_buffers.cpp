#include "interceptor/shim/mapped_buffers.h"

#include <cstdlib>
#include <cstring>

#include "interceptor/shim/arguments.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

struct Mapping {
  format::ContextId share_group;
  GLuint buffer;
  const char* address;
  std::size_t offset;  // In the buffer.
  std::size_t size;
  GLbitfield access;
  // What the trace says the mapping holds. Only for a mapping that is watched.
  char* shadow = nullptr;

  bool has(GLbitfield bits) const { return (access & bits) == bits; }
  // Whether writes count without a flush or an unmap.
  bool is_watched() const {
    return has(GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT) &&
           (has(GL_MAP_COHERENT_BIT) || !has(GL_MAP_FLUSH_EXPLICIT_BIT));
  }
};

constinit Lock mappings_lock;
constinit LastingVector<Mapping> mappings;
// So that programs without such mappings take no lock.
constinit std::atomic<std::size_t> mapping_count = 0;

void record_range(const Mapping& mapping, const char* source, std::size_t begin, std::size_t end) {
  if (begin == end) return;
  record_memory(spool::Kind::kMappedWrite, mapping.address + begin, source + begin, end - begin);
}

// The offset of the first byte from `at` on that differs from the shadow, or `end`.
std::size_t next_change(const Mapping& mapping, std::size_t at, std::size_t end) {
  for (const std::size_t step : {4096, 64, 1}) {
    while (end - at >= step && std::memcmp(mapping.address + at, mapping.shadow + at, step) == 0) {
      at += step;
    }
  }
  return at;
}

// Unchanged bytes are left out as far as is cheap: GL may be writing to them.
void record_changes(Mapping& mapping, std::size_t begin, std::size_t end) {
  if (mapping.shadow == nullptr) {
    // Replay starts from other contents, so nothing can be taken for granted the first time.
    mapping.shadow = static_cast<char*>(std::malloc(mapping.size));
    if (mapping.shadow == nullptr) return record_range(mapping, mapping.address, begin, end);
    std::memcpy(mapping.shadow, mapping.address, mapping.size);
    return record_range(mapping, mapping.shadow, 0, mapping.size);
  }
  constexpr std::size_t kBlock = 64;
  for (std::size_t at = next_change(mapping, begin, end); at < end;
       at = next_change(mapping, at, end)) {
    const std::size_t first = at;
    do {
      at += std::min(kBlock, end - at);
    } while (at < end && std::memcmp(mapping.address + at, mapping.shadow + at,
                                     std::min(kBlock, end - at)) != 0);
    std::size_t last = at;
    while (last > first && mapping.address[last - 1] == mapping.shadow[last - 1]) --last;
    // By way of the shadow, since another thread may be writing.
    std::memcpy(mapping.shadow + first, mapping.address + first, last - first);
    record_range(mapping, mapping.shadow, first, last);
  }
}

template <typename Predicate>
void remove_mappings(format::ContextId share_group, Predicate predicate) {
  mappings.erase_if([&](const Mapping& mapping) {
    if (mapping.share_group != share_group || !predicate(mapping)) return false;
    std::free(mapping.shadow);
    return true;
  });
  mapping_count = mappings.size();
}

Mapping* find_mapping(const Context& context, GLuint buffer) {
  for (Mapping& mapping : mappings) {
    if (mapping.share_group == context.share_group && mapping.buffer == buffer) return &mapping;
  }
  return nullptr;
}

// A target that the context lacks gives the error that the program's own call will.
GLuint buffer_named(const Context& context, GLenum target, GLuint buffer) {
  if (target == 0) return buffer;
  const GLenum query = binding_query(target);
  return query == 0 || context.inside_begin ? 0 : get_integer(query);
}

GLint buffer_parameter(GLenum target, GLenum name) {
  GLint value = 0;
  GLREEL_GL(glGetBufferParameteriv)(target, name, &value);
  return value;
}

}  // namespace

void record_persistent_writes(const Context& context) {
  if (mapping_count.load(std::memory_order_relaxed) == 0) return;
  const Locked locked(mappings_lock);
  for (Mapping& mapping : mappings) {
    if (mapping.share_group == context.share_group && mapping.is_watched()) {
      record_changes(mapping, 0, mapping.size);
    }
  }
}

bool read_buffer(const Context& context, GLenum target, std::uint64_t offset, std::uint64_t size,
                 Vector<char>& copy) {
  const std::uint64_t buffer_size = buffer_parameter(target, GL_BUFFER_SIZE);
  if (offset > buffer_size || size > buffer_size - offset || !copy.try_resize(size)) return false;
  const GLuint buffer = buffer_named(context, target, 0);
  {
    const Locked locked(mappings_lock);
    if (const Mapping* mapping = find_mapping(context, buffer)) {
      if (offset >= mapping->offset && offset + size <= mapping->offset + mapping->size) {
        std::memcpy(copy.begin(), mapping->address + (offset - mapping->offset), size);
        return true;
      }
      if (!mapping->has(GL_MAP_PERSISTENT_BIT) || !context.features.buffer_reads) return false;
    }
  }
  if (context.features.buffer_reads) {
    GLREEL_GL(glGetBufferSubData)(target, offset, size, copy.begin());
    return true;
  }
  if (!context.features.range_maps) return false;
  const void* bytes = GLREEL_GL(glMapBufferRange)(target, offset, size, GL_MAP_READ_BIT);
  if (bytes == nullptr) return false;
  std::memcpy(copy.begin(), bytes, size);
  GLREEL_GL(glUnmapBuffer)(target);
  return true;
}

void drop_mappings(format::ContextId share_group) {
  const Locked locked(mappings_lock);
  remove_mappings(share_group, [](const Mapping& /*any*/) { return true; });
}

void forget_mappings() {
  mappings_lock.unlock();
  mappings.clear();
  mapping_count = 0;
}

namespace hooks {
namespace {

void add_mapping(const Invocation& call, GLuint buffer, std::size_t offset, std::size_t size,
                 GLbitfield access) {
  const format::ContextId group = call.context.share_group;
  const Locked locked(mappings_lock);
  remove_mappings(group, [&](const Mapping& old) { return old.buffer == buffer; });
  mappings.push_back(
      {group, buffer, format::from_slot<const char*>(call.result), offset, size, access});
  mapping_count = mappings.size();
}

}  // namespace

void map_buffer(Invocation& call, GLenum target, GLuint buffer, GLenum access) {
  call.run();
  if (call.result == 0) return;
  GLint size = 0;
  if (target != 0) {
    size = buffer_parameter(target, GL_BUFFER_SIZE);
  } else if (call.function.id == format::id::glMapNamedBufferEXT) {
    GLREEL_GL(glGetNamedBufferParameterivEXT)(buffer, GL_BUFFER_SIZE, &size);
  } else {
    GLREEL_GL(glGetNamedBufferParameteriv)(buffer, GL_BUFFER_SIZE, &size);
  }
  const GLbitfield bits = access == GL_READ_ONLY ? GL_MAP_READ_BIT : GL_MAP_WRITE_BIT;
  add_mapping(call, buffer_named(call.context, target, buffer), 0, size, bits);
}

void map_buffer_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                      GLsizeiptr length, GLbitfield access) {
  call.run();
  if (call.result == 0) return;
  add_mapping(call, buffer_named(call.context, target, buffer), offset, length, access);
}

void flush_mapped_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                        GLsizeiptr length) {
  buffer = buffer_named(call.context, target, buffer);
  {
    const Locked locked(mappings_lock);
    Mapping* mapping = find_mapping(call.context, buffer);
    const std::uint64_t end = static_cast<std::uint64_t>(offset) + length;
    if (mapping != nullptr && offset >= 0 && length >= 0 && end <= mapping->size) {
      if (mapping->is_watched()) {
        record_changes(*mapping, offset, end);
      } else if (mapping->has(GL_MAP_FLUSH_EXPLICIT_BIT)) {
        record_range(*mapping, mapping->address, offset, end);
      }
    }
  }
  call.run();
}

void unmap_buffer(Invocation& call, GLenum target, GLuint buffer) {
  buffer = buffer_named(call.context, target, buffer);
  {
    const Locked locked(mappings_lock);
    if (Mapping* mapping = find_mapping(call.context, buffer)) {
      if (mapping->is_watched()) {
        record_changes(*mapping, 0, mapping->size);
      } else if (mapping->has(GL_MAP_WRITE_BIT) && !mapping->has(GL_MAP_FLUSH_EXPLICIT_BIT)) {
        record_range(*mapping, mapping->address, 0, mapping->size);
      }
      remove_mappings(call.context.share_group,
                      [&](const Mapping& other) { return other.buffer == buffer; });
    }
  }
  call.run();
}

// New storage unmaps the old. A persistent mapping stays, as its storage cannot be replaced.
void replace_buffer(Invocation& call, GLenum target, GLuint buffer) {
  if (target == GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD) {
    record_uncaptured("GL_AMD_pinned_memory", "later writes to pinned memory are not seen");
  }
  if (mapping_count.load(std::memory_order_relaxed) != 0) {
    buffer = buffer_named(call.context, target, buffer);
    const Locked locked(mappings_lock);
    remove_mappings(call.context.share_group, [&](const Mapping& mapping) {
      return mapping.buffer == buffer && !mapping.has(GL_MAP_PERSISTENT_BIT);
    });
  }
  call.run();
}

void delete_buffers(Invocation& call, GLsizei count, const GLuint* buffers) {
  if (count > 0 && looks_readable(buffers, count * sizeof(GLuint))) {
    const std::span<const GLuint> names(buffers, count);
    call.context.buffers.delete_buffers(names);
    call.context.arrays.forget();
    const Locked locked(mappings_lock);
    remove_mappings(call.context.share_group, [&](const Mapping& mapping) {
      return std::find(names.begin(), names.end(), mapping.buffer) != names.end();
    });
  }
  call.run();
}

void use_buffers(Invocation& call) {
  record_persistent_writes(call.context);
  call.run();
}

// GL has now written what it had to. Unless the shadows learn of that, the program could put the
// old bytes back unseen.
void wait_for_buffers(Invocation& call) {
  flush(call);
  record_persistent_writes(call.context);
}

}  // namespace hooks
}  // namespace glreel::shim
