#include "interceptor/shim/readable_memory.h"

#include <algorithm>
#include <cstring>

#include "interceptor/shim/platform.h"

namespace glreel::shim {

void ReadablePages::forget_some() {
  constexpr std::size_t kFramesTrusted = 16;
  for (std::size_t i = 0; i < kCount / kFramesTrusted; ++i) {
    pages_[next_to_forget_++ % kCount].store(0, std::memory_order_relaxed);
  }
}

bool ask_if_readable(const void* address, std::uint64_t size) {
  // Copying more than this takes far longer than asking, and such memory is often freed again.
  constexpr std::uint64_t kMostTrusted = 64 << 10;
  const std::uint64_t at = format::to_slot(address);
  if (size == 0) return true;
  if (size >= kMostTrusted || at > UINTPTR_MAX - size) return platform::is_readable(address, size);
  const std::uint64_t last = (at + size - 1) / ReadablePages::kPageBytes;
  std::uint64_t page = at / ReadablePages::kPageBytes;
  while (page <= last && readable_pages.has(page)) ++page;
  if (page <= last && !platform::is_readable(address, size)) return false;
  for (; page <= last; ++page) readable_pages.add(page);
  return true;
}

std::optional<std::uint64_t> readable_length(const char* text, std::uint64_t limit) {
  std::uint64_t length = 0;
  while (length < limit) {
    const std::uint64_t in_page = (format::to_slot(text) + length) % ReadablePages::kPageBytes;
    const std::uint64_t piece = std::min(limit - length, ReadablePages::kPageBytes - in_page);
    if (text == nullptr || !looks_readable(text + length, piece)) return {};
    const std::size_t found = strnlen(text + length, piece);
    length += found;
    if (found < piece) break;
  }
  return length;
}

}  // namespace glreel::shim
