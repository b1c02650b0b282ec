#include "interceptor/shim/buffers/buffer_table.h"

#include <new>
#include <utility>

#include "interceptor/shim/lock.h"

namespace glreel::shim {
namespace {

// The shadows that no mapping uses may take this much, and as much again for their copies.
constexpr std::uint64_t kIdleShadowBytes = sizeof(void*) == 4 ? 32 << 20 : 128 << 20;
// Each takes entries in the system's table of mappings, which is not large.
constexpr std::size_t kIdleShadowCount = 4096;

constinit Lock table_lock;
constinit LastingVector<Buffer*> buffers;  // By share group, and then by name.
constinit LastingVector<Buffer*> shadowed;
constinit LastingVector<TextureBuffer> texture_table;
constinit std::uint64_t uses = 0;

Buffer** place_of(format::ContextId share_group, GLuint name) {
  return std::partition_point(buffers.begin(), buffers.end(), [&](const Buffer* buffer) {
    return std::pair(buffer->share_group, buffer->name) < std::pair(share_group, name);
  });
}

// Drops those that were used longest ago.
void make_room_for_a_shadow() {
  for (;;) {
    Buffer* oldest = nullptr;
    std::uint64_t bytes = 0;
    std::size_t count = 0;
    for (Buffer* buffer : shadowed) {
      if (buffer->map_access != 0 || buffer->keeps_shadow) continue;
      bytes += buffer->shadow->size();
      ++count;
      if (oldest == nullptr || buffer->last_use < oldest->last_use) oldest = buffer;
    }
    if (oldest == nullptr || (bytes <= kIdleShadowBytes && count < kIdleShadowCount)) return;
    BufferTable::drop_shadow(*oldest);
  }
}

}  // namespace

constinit std::atomic<std::size_t> BufferTable::mapped_shadows_ = 0;

BufferTable::BufferTable(format::ContextId share_group) : share_group_(share_group) {
  table_lock.lock();
}

BufferTable::~BufferTable() { table_lock.unlock(); }

void BufferTable::forget() {
  table_lock.unlock();
  buffers.clear();
  shadowed.clear();
  texture_table.clear();
  mapped_shadows_ = 0;
}

Buffer* BufferTable::find(GLuint name) const {
  Buffer** const place = place_of(share_group_, name);
  const bool is_it =
      place != buffers.end() && (*place)->share_group == share_group_ && (*place)->name == name;
  return is_it ? *place : nullptr;
}

Buffer& BufferTable::find_or_add(GLuint name) const {
  if (Buffer* known = find(name)) return *known;
  void* memory = std::malloc(sizeof(Buffer));
  if (memory == nullptr) std::abort();
  const std::size_t index = place_of(share_group_, name) - buffers.begin();
  buffers.push_back(new (memory) Buffer{share_group_, name});
  std::rotate(buffers.begin() + index, buffers.end() - 1, buffers.end());
  return *buffers[index];
}

Shadow* BufferTable::mapped_shadow(GLuint name) const {
  const Buffer* buffer = find(name);
  return buffer != nullptr ? buffer->mapped_shadow() : nullptr;
}

std::span<Buffer* const> BufferTable::all() const {
  return {place_of(share_group_, 0), place_of(share_group_ + 1, 0)};
}

void BufferTable::remove(Buffer& buffer) const {
  drop_shadow(buffer);
  texture_table.erase_if([&](const TextureBuffer& texture) { return texture.buffer == &buffer; });
  Buffer** const place = place_of(share_group_, buffer.name);
  std::copy(place + 1, buffers.end(), place);
  buffers.resize(buffers.size() - 1);
  std::free(&buffer);
}

Shadow* BufferTable::shadow_of(Buffer& buffer) {
  buffer.last_use = ++uses;
  if (buffer.shadow != nullptr) return buffer.shadow;
  make_room_for_a_shadow();
  buffer.shadow = Shadow::create(buffer.size);
  if (buffer.shadow == nullptr) return nullptr;
  shadowed.push_back(&buffer);
  if (buffer.has_contents) buffer.shadow->make_stale(kWholeBuffer);
  return buffer.shadow;
}

void BufferTable::drop_shadow(Buffer& buffer) {
  if (buffer.shadow == nullptr) return;
  if (buffer.shadow->is_mapped()) --mapped_shadows_;
  Shadow::destroy(std::exchange(buffer.shadow, nullptr));
  shadowed.erase_if([&](const Buffer* other) { return other == &buffer; });
}

void BufferTable::map_shadow(Buffer& buffer, char* driver_memory) {
  buffer.shadow->map(driver_memory, buffer.map_range);
  buffer.has_contents = true;
  ++mapped_shadows_;
}

void BufferTable::unmap(Buffer& buffer) {
  if (Shadow* shadow = buffer.mapped_shadow()) {
    shadow->unmap(buffer.needs_flush());
    // GL may have written to it since the program last waited.
    if (buffer.is_mapped_with(GL_MAP_PERSISTENT_BIT)) shadow->make_stale(kWholeBuffer);
    --mapped_shadows_;
  }
  buffer.map_access = 0;
}

LastingVector<TextureBuffer>& BufferTable::texture_buffers() { return texture_table; }

TextureBuffer& BufferTable::find_or_add_texture(GLuint texture) const {
  for (TextureBuffer& known : texture_table) {
    if (known.share_group == share_group_ && known.texture == texture) return known;
  }
  texture_table.push_back({share_group_, texture});
  return texture_table.back();
}

void drop_buffers(format::ContextId share_group) {
  const BufferTable table(share_group);
  while (!table.all().empty()) table.remove(*table.all().back());
  texture_table.erase_if(
      [&](const TextureBuffer& texture) { return texture.share_group == share_group; });
}

}  // namespace glreel::shim
