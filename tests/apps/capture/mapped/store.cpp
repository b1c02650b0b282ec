#include "tests/apps/capture/mapped/store.h"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <random>
#include <thread>

#include "tests/apps/capture/frames.h"

namespace glreel::apps {
namespace {

std::mt19937 generator;
unsigned waits = 1;

void copy_somehow(char* to, std::span<const char> bytes) {
  const std::size_t way = pick(8);
  if (way == 0) return std::thread([&] { std::memcpy(to, bytes.data(), bytes.size()); }).join();
  if (way != 1 || bytes.size() > 4096) {
    std::memcpy(to, bytes.data(), bytes.size());
    return;
  }
  int ends[2] = {};
  const auto size = static_cast<ssize_t>(bytes.size());
  require(pipe(ends) == 0 && ::write(ends[1], bytes.data(), size) == size &&
              read(ends[0], to, size) == size,
          "reading into a mapping");
  close(ends[0]);
  close(ends[1]);
}

}  // namespace

std::size_t pick(std::size_t count) { return generator() % count; }
void seed_picks(unsigned seed) { generator.seed(seed); }

Store::Store(MapKind kind, std::size_t slots)
    : kind_(kind), model_(slots * kSlotBytes), is_defined_(slots), used_at_wait_(slots) {
  const auto size = static_cast<GLsizeiptr>(model_.size());
  const bool has_contents = kind == MapKind::kPartlyMapped || pick(3) == 0;
  if (has_contents) {
    for (char& byte : model_) byte = static_cast<char>(1 + pick(255));
    is_defined_.assign(slots, true);
  }
  const void* contents = has_contents ? model_.data() : nullptr;
  glCreateBuffers(1, &name_);
  if (!is_persistent()) {
    glNamedBufferData(name_, size, contents, GL_STREAM_DRAW);
    return;
  }
  GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT;
  if (kind < MapKind::kFlushed) access |= GL_MAP_COHERENT_BIT;
  if (kind == MapKind::kCoherentReadable) access |= GL_MAP_READ_BIT;
  glNamedBufferStorage(name_, size, contents, access | GL_DYNAMIC_STORAGE_BIT);
  if (kind == MapKind::kFlushed) access |= GL_MAP_FLUSH_EXPLICIT_BIT;
  if (kind == MapKind::kPartlyMapped) map_start_ = kSlotBytes - 3;
  const auto start = static_cast<GLintptr>(map_start_);
  map_ = static_cast<char*>(glMapNamedBufferRange(name_, start, size - start, access));
  void* asked = nullptr;
  glGetNamedBufferPointerv(name_, GL_BUFFER_MAP_POINTER, &asked);
  require(map_ != nullptr && asked == map_, "mapping a buffer");
}

std::size_t Store::pick_slot() const {
  constexpr std::size_t kPlaces = 3;
  const std::size_t slot =
      pick(4) == 0 ? pick(slots()) : pick(kPlaces) * slots() / kPlaces + pick(6);
  return std::max<std::size_t>(slot, 1);
}

Words Store::words(std::size_t slot) const {
  Words words{};
  std::memcpy(words.data(), &model_[slot * kSlotBytes], sizeof words);
  return words;
}

void Store::wait_for_gl() {
  ++waits;
  const std::size_t way = pick(3);
  if (way == 0) return glFinish();
  GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
  if (way == 1) glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
  for (GLint status = 0; way == 2 && status != GL_SIGNALED; usleep(50)) {
    glFlush();
    glGetSynciv(fence, GL_SYNC_STATUS, 1, nullptr, &status);
  }
  glDeleteSync(fence);
}

char* Store::map_for(std::size_t offset, std::size_t size, bool& needs_flush) {
  const auto whole = static_cast<GLsizeiptr>(model_.size());
  GLbitfield access = GL_MAP_WRITE_BIT;
  if (kind_ == MapKind::kOrphaned && pick(4) == 0) {
    wait_until_idle(0, slots());
    std::fill(is_defined_.begin(), is_defined_.end(), false);
    const std::size_t way = pick(3);
    if (way == 0) glNamedBufferData(name_, whole, nullptr, GL_STREAM_DRAW);
    if (way == 1) glInvalidateBufferData(name_);
    if (way == 2) access |= GL_MAP_INVALIDATE_BUFFER_BIT;
  } else if (kind_ == MapKind::kWhole) {
    const GLenum mode = pick(2) == 0 ? GL_WRITE_ONLY : GL_READ_WRITE;
    return static_cast<char*>(glMapNamedBuffer(name_, mode)) + offset;
  }
  needs_flush = pick(2) == 0;
  if (needs_flush) access |= GL_MAP_FLUSH_EXPLICIT_BIT;
  if (pick(2) == 0) access |= GL_MAP_UNSYNCHRONIZED_BIT;
  const bool is_exact = kind_ == MapKind::kRange && pick(2) == 0;
  if (is_exact && pick(2) == 0) access |= GL_MAP_INVALIDATE_RANGE_BIT;
  map_start_ = is_exact ? offset : pick(offset + 1);
  const std::size_t end = is_exact ? offset + size : model_.size();
  const auto length = static_cast<GLsizeiptr>(end - map_start_);
  void* map = glMapNamedBufferRange(name_, static_cast<GLintptr>(map_start_), length, access);
  return static_cast<char*>(map) + (offset - map_start_);
}

void Store::wait_until_idle(std::size_t first_slot, std::size_t count) const {
  const std::span uses(&used_at_wait_[first_slot], count);
  if (std::find(uses.begin(), uses.end(), waits) != uses.end()) wait_for_gl();
}

void Store::put(std::size_t offset, std::span<const char> bytes) {
  wait_until_idle(offset / kSlotBytes, (offset % kSlotBytes + bytes.size() - 1) / kSlotBytes + 1);
  bool needs_flush = kind_ == MapKind::kFlushed;
  copy_somehow(
      is_persistent() ? map_ + (offset - map_start_) : map_for(offset, bytes.size(), needs_flush),
      bytes);
  std::copy(bytes.begin(), bytes.end(), &model_[offset]);
  if (needs_flush) {
    glFlushMappedNamedBufferRange(name_, static_cast<GLintptr>(offset - map_start_),
                                  static_cast<GLsizeiptr>(bytes.size()));
  }
  if (kind_ == MapKind::kAfterBarrier) glMemoryBarrier(GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT);
  if (!is_persistent()) glUnmapNamedBuffer(name_);
}

void Store::write(std::size_t slot, std::span<const GLuint> words) {
  put(slot * kSlotBytes, {reinterpret_cast<const char*>(words.data()), words.size_bytes()});
  is_defined_[slot] = words.size() >= 4;
}

// An orphaning leaves the slot undefined.
void Store::write_byte(std::size_t slot) {
  const char byte = static_cast<char>(pick(3));
  put(slot * kSlotBytes + pick(sizeof(Words)), {&byte, 1});
}

void Store::write_many(std::size_t first_slot, std::size_t count) {
  count = std::min(count, slots() - first_slot);
  std::vector<char> bytes(count * kSlotBytes);
  // Often all zeros, as new memory is.
  const std::size_t values = pick(2) == 0 ? 1 : 256;
  for (char& byte : bytes) byte = static_cast<char>(pick(values));
  put(first_slot * kSlotBytes, bytes);
  std::fill_n(is_defined_.begin() + first_slot, count, true);
}

void Store::gl_reads(std::size_t slot) { used_at_wait_[slot] = waits; }

void Store::gl_wrote(std::size_t slot, const Words& words) {
  glMemoryBarrier(GL_ALL_BARRIER_BITS & ~(pick(2) == 0 ? 0 : GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT));
  std::memcpy(&model_[slot * kSlotBytes], words.data(), sizeof words);
  is_defined_[slot] = true;
  used_at_wait_[slot] = waits;
}

void Store::check(std::size_t slot) {
  Words found{};
  if (kind_ == MapKind::kCoherentReadable) {
    wait_for_gl();
    std::memcpy(found.data(), map_ + slot * kSlotBytes, sizeof found);
  } else {
    glGetNamedBufferSubData(name_, static_cast<GLintptr>(slot * kSlotBytes), sizeof found,
                            found.data());
  }
  require(found == words(slot), "reading back what the buffer should hold");
}

}  // namespace glreel::apps
