#pragma once

// Memory of which the operating system can tell which pages were written, with no signal handler.
// A port supplies these functions along with those of platform.h. The caller holds a lock.

#include <optional>

#include "interceptor/shim/range.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim::platform {

struct WatchedMemory {
  char* for_program = nullptr;
  char* for_shim = nullptr;  // The same bytes. It may be the same address.
  std::size_t size = 0;
  bool is_watched = false;  // If not, it is ordinary memory.
  std::uint64_t swept_ns = 0;
};

// Zeroed and aligned to a page. It is watched if that is wanted and the system can. The addresses
// are null if there is no room.
WatchedMemory allocate_pages(std::size_t size, bool wants_watch);
void free_pages(const WatchedMemory& memory);

// Adds to `found`, in order, the pages of `range` that may have been written since they were last
// reset. With `reset`, no write is lost: one that this misses, the next call finds. If it fails,
// the memory is no longer watched.
bool find_written_pages(WatchedMemory& memory, Range range, bool reset, Vector<Range>& found);

// A count that changes whenever find_written_pages() could find a further page, and that is far
// quicker to get. Nothing where there is no such count.
std::optional<std::uint64_t> count_page_faults();

}  // namespace glreel::shim::platform
