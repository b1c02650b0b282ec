#include "interceptor/shim/watched_memory.h"

#include <span>

#include "interceptor/shim/windows/process.h"

namespace glreel::shim::platform {

WatchedMemory allocate_pages(std::size_t size, bool wants_watch) {
  const windows::KeptError kept;
  const auto allocate = [&](DWORD watch) {
    return static_cast<char*>(
        VirtualAlloc(nullptr, size, MEM_RESERVE | MEM_COMMIT | watch, PAGE_READWRITE));
  };
  if (wants_watch && std::strcmp(settings().write_tracking, "off") != 0) {
    if (char* memory = allocate(MEM_WRITE_WATCH)) return {memory, memory, size, true};
  }
  char* memory = allocate(0);
  return {memory, memory, size};
}

void free_pages(const WatchedMemory& memory) {
  const windows::KeptError kept;
  if (memory.for_program != nullptr) VirtualFree(memory.for_program, 0, MEM_RELEASE);
}

bool find_written_pages(WatchedMemory& memory, Range range, bool reset, Vector<Range>& found) {
  const windows::KeptError kept;
  void* pages[256];
  while (memory.is_watched && !range.empty()) {
    ULONG_PTR count = std::size(pages);
    ULONG page_size = 0;
    memory.is_watched =
        GetWriteWatch(reset ? WRITE_WATCH_FLAG_RESET : 0, memory.for_program + range.begin,
                      range.size(), pages, &count, &page_size) == 0;
    for (void* page : std::span(pages, memory.is_watched ? count : 0)) {
      const std::uint64_t at = static_cast<char*>(page) - memory.for_program;
      if (found.empty() || found.back().end != at) found.push_back({at, at});
      range.begin = found.back().end += page_size;
    }
    if (count < std::size(pages)) break;
  }
  return memory.is_watched;
}

// The processor marks a written page without a fault.
std::optional<std::uint64_t> count_page_faults() { return {}; }

}  // namespace glreel::shim::platform
