#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <vector>

namespace glreel::software::raster {

// Fetches a cache line for writing. The address need not be valid.
inline void claim_line(const void* address) {
#if defined(__x86_64__)
  // The builtin would fetch it only for reading, unless the build were tied to newer processors.
  asm("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

// Memory that is handed out in order and taken back all at once. Nothing in it is destroyed.
// Each thread has its own, on a cache line of its own.
class alignas(64) Arena {
 public:
  // Uninitialised.
  template <typename T>
  T* allocate(size_t count = 1) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer.
    const size_t bytes = (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    if (bytes > static_cast<size_t>(end_ - next_)) open_block(bytes);
    next_ += bytes;
    // Other cores read this memory in its last use, and taking a line back from them is slow.
    for (size_t at = 0; at < std::min(bytes, kClaimedAhead); at += 64) {
      claim_line(next_ + kClaimedAhead - at);
    }
    return reinterpret_cast<T*>(next_ - bytes);
  }

  template <typename T>
  T* make(const T& value) {
    return new (allocate<T>()) T(value);
  }

  template <typename T>
  std::span<const T> copy(std::span<const T> values) {
    T* const to = allocate<T>(values.size());
    std::uninitialized_copy(values.begin(), values.end(), to);
    return {to, values.size()};
  }

  // Keeps the blocks for the next use.
  void reset() {
    used_blocks_ = 0;
    next_ = end_ = nullptr;
  }

 private:
  static constexpr size_t kAlignment = 16;
  static constexpr size_t kClaimedAhead = 4096;
  static constexpr size_t kBlockBytes = 256 << 10;

  struct Block {
    std::unique_ptr<std::byte[]> memory;
    size_t bytes = 0;
  };

  void open_block(size_t bytes) {
    if (used_blocks_ == blocks_.size()) blocks_.emplace_back();
    Block& block = blocks_[used_blocks_++];
    if (block.bytes < bytes) {
      const size_t size = std::max(bytes, kBlockBytes);
      block = {std::make_unique_for_overwrite<std::byte[]>(size), size};
    }
    next_ = block.memory.get();
    end_ = next_ + block.bytes;
  }

  std::vector<Block> blocks_;
  size_t used_blocks_ = 0;
  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
};

}  // namespace glreel::software::raster
