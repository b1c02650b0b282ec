#pragma once

// Whether to follow a pointer that the program gave. GL may reject a call without reading its
// memory, and then the shim must not crash on it. Asking the system takes longer than most calls,
// so a page that was found readable is trusted for a few frames.

#include <atomic>
#include <cstdint>
#include <optional>

#include "format/registry/slots.h"

namespace glreel::shim {

class ReadablePages {
 public:
  static constexpr std::uint64_t kPageBytes = 4096;  // No system has smaller ones.

  bool has(std::uint64_t page) const {
    return pages_[page % kCount].load(std::memory_order_relaxed) == page + 1;
  }
  void add(std::uint64_t page) { pages_[page % kCount].store(page + 1, std::memory_order_relaxed); }
  // At the end of a frame.
  void forget_some();

 private:
  static constexpr std::size_t kCount = 4096;
  std::atomic<std::uintptr_t> pages_[kCount] = {};
  std::size_t next_to_forget_ = 0;
};

inline constinit ReadablePages readable_pages;

bool ask_if_readable(const void* address, std::uint64_t size);

inline bool looks_readable(const void* address, std::uint64_t size) {
  const std::uint64_t at = format::to_slot(address);
  const bool is_in_one_page = size <= ReadablePages::kPageBytes - at % ReadablePages::kPageBytes;
  return (is_in_one_page && readable_pages.has(at / ReadablePages::kPageBytes)) ||
         ask_if_readable(address, size);
}

template <typename T>
bool is_readable_array(const T* items, std::int64_t count) {
  return count > 0 && looks_readable(items, count * sizeof(T[1]));
}

// Up to the terminator, or `limit`. Nothing if the text runs into memory that cannot be read.
std::optional<std::uint64_t> readable_length(const char* text, std::uint64_t limit = ~0ULL);

}  // namespace glreel::shim
