#include "replayer/software/raster/zeroed_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace glreel::software::raster {
namespace {

constexpr size_t kLeastFromSlab = 64 << 10;
constexpr size_t kHugePage = 2 << 20;
constexpr size_t kSlabBytes = 32 << 20;

size_t round_up(size_t value, size_t step) { return (value + step - 1) / step * step; }

// A mapping that is handed out once, from start to end, and lasts until its last piece is freed.
struct Slab {
  std::shared_ptr<std::byte> mapping;
  std::byte* next = nullptr;
  size_t room = 0;
};

Slab map_slab(size_t bytes) {
  const size_t size = bytes + kHugePage;
  void* const start =
      mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return {};
  auto* const aligned =
      reinterpret_cast<std::byte*>(round_up(reinterpret_cast<uintptr_t>(start), kHugePage));
  madvise(aligned, bytes, MADV_HUGEPAGE);  // Only a wish.
  return {{static_cast<std::byte*>(start), [size](std::byte* mapped) { munmap(mapped, size); }},
          aligned,
          bytes};
}

}  // namespace

std::shared_ptr<std::byte> allocate_zeroed(size_t bytes) {
  if (bytes < kLeastFromSlab) return {static_cast<std::byte*>(std::calloc(bytes, 1)), std::free};
  thread_local Slab slab;
  bytes = round_up(bytes, sysconf(_SC_PAGESIZE));
  if (slab.room < bytes) slab = map_slab(std::max(bytes, kSlabBytes));
  if (slab.room < bytes) return nullptr;
  slab.next += bytes;
  slab.room -= bytes;
  // A piece gives its pages back at once, so one that lives long holds on to nothing but addresses.
  return {slab.next - bytes, [mapping = slab.mapping, bytes](std::byte* piece) {
            madvise(piece, bytes, MADV_DONTNEED);
          }};
}

}  // namespace glreel::software::raster
