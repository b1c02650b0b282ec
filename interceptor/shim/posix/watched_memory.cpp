// Linux has two ways to watch memory.
//
// From 6.7, userfaultfd protects pages and lifts the protection by itself at the first write, and
// PAGEMAP_SCAN lists those pages. Older kernels lack that, and containers forbid userfaultfd.
//
// There the memory is shared, so that dropping a page from the page table loses nothing. A page
// that /proc/self/pagemap shows in the table again has been touched. The shim reads through a
// second view, which touches nothing.

#include "interceptor/shim/watched_memory.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <span>
#include <string_view>

#include "interceptor/shim/posix/process.h"

namespace glreel::shim::platform {
namespace {

// The kernel's interface, which Debian 12's headers are too old to have.
struct PageRegion {
  std::uint64_t start, end, categories;
};
struct PagemapScan {
  std::uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
  std::uint64_t inverted, all_of, any_of, reported;
};
constexpr unsigned long kPagemapScan = _IOWR('f', 16, PagemapScan);
constexpr std::uint64_t kProtectMatching = 1 << 0;
constexpr std::uint64_t kFailUnlessWatched = 1 << 1;
constexpr std::uint64_t kPageIsWritten = 1 << 1;
constexpr std::uint64_t kPageIsPresentOrSwapped = 1 << 3 | 1 << 4;
constexpr std::uint64_t kAsyncWriteProtection = 1 << 13 | 1 << 15;
constexpr std::uint64_t kEntryIsPresentOrSwapped = std::uint64_t{3} << 62;

// What has been opened and found to work, for one process: a child of fork begins again.
struct Watcher {
  pid_t process = 0;
  int pagemap = -1;
  struct stat pagemap_status {};
  int userfaultfd = -1;
  bool can_protect = false;
  bool can_share = false;
  bool counts_faults = false;
  bool has_swap = false;
};
constinit Watcher watcher;

char* map_anonymous(std::size_t size, int sharing) {
  void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return nullptr;
  // Huge pages would make every write look like two megabytes.
  madvise(memory, size, MADV_NOHUGEPAGE);
  return static_cast<char*>(memory);
}

WatchedMemory allocate_private(std::size_t size, bool wants_watch) {
  char* memory = map_anonymous(size, MAP_PRIVATE);
  uffdio_register request{{format::to_slot(memory), size}, UFFDIO_REGISTER_MODE_WP};
  return {memory, memory, size,
          memory != nullptr && wants_watch &&
              ioctl(watcher.userfaultfd, UFFDIO_REGISTER, &request) == 0};
}

WatchedMemory allocate_shared(std::size_t size) {
  char* memory = map_anonymous(size, MAP_SHARED);
  if (memory == nullptr) return {};
  void* view = mremap(memory, 0, size, MREMAP_MAYMOVE);
  if (view == MAP_FAILED) return {memory, memory, size};
  return {memory, static_cast<char*>(view), size, true, monotonic_ns()};
}

// Programs close descriptors that they do not know, and the number may then be another file's.
bool open_pagemap() {
  struct stat now {};
  const struct stat& before = watcher.pagemap_status;
  if (watcher.pagemap >= 0 && fstat(watcher.pagemap, &now) == 0 && now.st_dev == before.st_dev &&
      now.st_ino == before.st_ino) {
    return true;
  }
  watcher.pagemap = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
  return watcher.pagemap >= 0 && fstat(watcher.pagemap, &watcher.pagemap_status) == 0;
}

void add_pages(Vector<Range>& found, Range pages) {
  if (found.empty() || found.back().end != pages.begin) return found.push_back(pages);
  found.back().end = pages.end;
}

// A page that was never touched is left alone, so that an unused mapping has no page table to walk.
bool scan_protected(const WatchedMemory& memory, Range pages, bool reset, Vector<Range>& found) {
  const std::uint64_t base = format::to_slot(memory.for_program);
  PageRegion regions[64];
  PagemapScan scan{.size = sizeof scan,
                   .flags = kFailUnlessWatched | (reset ? kProtectMatching : 0),
                   .start = base + pages.begin,
                   .end = base + pages.end,
                   .regions = format::to_slot(&regions[0]),
                   .region_count = std::size(regions),
                   .all_of = kPageIsWritten,
                   .any_of = kPageIsPresentOrSwapped,
                   .reported = kPageIsWritten};
  for (; scan.start < scan.end; scan.start = scan.walk_end) {
    const int count = ioctl(watcher.pagemap, kPagemapScan, &scan);
    if (count < 0) return false;
    for (const PageRegion& region : std::span(regions, count)) {
      add_pages(found, {region.start - base, region.end - base});
    }
  }
  return true;
}

// Swapping a page out also drops it from the table, but never one that was touched a moment ago.
// So where there is swap, all pages count as touched now and then.
void sweep(WatchedMemory& memory) {
  constexpr std::uint64_t kIntervalNs = 3'000'000'000;
  if (!watcher.has_swap || monotonic_ns() - memory.swept_ns < kIntervalNs) return;
  memory.swept_ns = monotonic_ns();
  const std::size_t page = getpagesize();
  // Reading a page that was never written would allocate it, and so does no harm beyond that.
  for (std::size_t at = 0; at < memory.size; at += page) {
    static_cast<void>(*static_cast<volatile char*>(memory.for_program + at));
  }
}

bool scan_shared(WatchedMemory& memory, Range pages, bool reset, Vector<Range>& found) {
  sweep(memory);
  const std::uint64_t page = getpagesize();
  const std::uint64_t base = format::to_slot(memory.for_program);
  const std::size_t first_found = found.size();
  static constinit std::uint64_t entries[4096];
  for (std::uint64_t at = pages.begin; at < pages.end;) {
    const std::size_t count = std::min<std::uint64_t>(std::size(entries), (pages.end - at) / page);
    const auto bytes = static_cast<ssize_t>(count * sizeof entries[0]);
    const auto offset = static_cast<off_t>((base + at) / page * sizeof entries[0]);
    if (pread(watcher.pagemap, entries, bytes, offset) != bytes) return false;
    for (const std::uint64_t entry : std::span(entries, count)) {
      if ((entry & kEntryIsPresentOrSwapped) != 0) add_pages(found, {at, at + page});
      at += page;
    }
  }
  if (!reset) return true;
  for (std::size_t i = first_found; i < found.size(); ++i) {
    madvise(memory.for_program + found[i].begin, found[i].size(), MADV_DONTNEED);
  }
  return true;
}

std::uint64_t faults_so_far() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_minflt) + usage.ru_majflt;
}

// Emulators and sandboxes imitate these interfaces, and not always truly.
bool sees_writes(WatchedMemory memory) {
  const std::uint64_t page = getpagesize();
  bool works = memory.is_watched;
  for (int round = 0; round < 2 && works; ++round) {
    Vector<Range> found;
    const std::uint64_t faults = faults_so_far();
    *static_cast<volatile char*>(memory.for_program + page) = 1;
    watcher.counts_faults = faults_so_far() != faults;
    works = find_written_pages(memory, {0, memory.size}, true, found) &&
            find_written_pages(memory, {0, memory.size}, false, found) && found.size() == 1 &&
            found[0].begin == page && found[0].end == 2 * page;
  }
  free_pages(memory);
  return works;
}

void start_watching() {
  watcher = {.process = getpid()};
  const std::string_view choice = settings().write_tracking;
  if (choice == "off" || !open_pagemap()) return;
  const std::size_t trial_size = std::size_t{3} * getpagesize();
  if (choice != "pagemap") {
    watcher.userfaultfd =
        static_cast<int>(syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY));
    uffdio_api api{UFFD_API, kAsyncWriteProtection};
    watcher.can_protect = ioctl(watcher.userfaultfd, UFFDIO_API, &api) == 0 &&
                          sees_writes(allocate_private(trial_size, true));
    if (!watcher.can_protect && watcher.userfaultfd >= 0) close(watcher.userfaultfd);
  }
  watcher.can_share = sees_writes(allocate_shared(trial_size));
  struct sysinfo system {};
  watcher.has_swap = sysinfo(&system) != 0 || system.totalswap != 0;
}

}  // namespace

WatchedMemory allocate_pages(std::size_t size, bool wants_watch) {
  const posix::KeptErrno kept;
  const std::size_t page = getpagesize();
  size = (size + page - 1) / page * page;
  if (!wants_watch) return allocate_private(size, false);
  if (watcher.process != getpid()) start_watching();
  const WatchedMemory memory = allocate_private(size, watcher.can_protect);
  if (memory.is_watched || !watcher.can_share) return memory;
  free_pages(memory);
  return allocate_shared(size);
}

void free_pages(const WatchedMemory& memory) {
  if (memory.for_program != nullptr) munmap(memory.for_program, memory.size);
  if (memory.for_shim != memory.for_program) munmap(memory.for_shim, memory.size);
}

bool find_written_pages(WatchedMemory& memory, Range range, bool reset, Vector<Range>& found) {
  const posix::KeptErrno kept;
  const std::uint64_t page = getpagesize();
  const Range pages{range.begin / page * page, (range.end + page - 1) / page * page};
  const bool is_shared = memory.for_shim != memory.for_program;
  memory.is_watched = memory.is_watched && open_pagemap() &&
                      (is_shared ? scan_shared(memory, pages, reset, found)
                                 : scan_protected(memory, pages, reset, found));
  return memory.is_watched;
}

std::optional<std::uint64_t> count_page_faults() {
  return watcher.counts_faults ? std::optional(faults_so_far()) : std::nullopt;
}

}  // namespace glreel::shim::platform
