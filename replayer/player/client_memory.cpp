#include "replayer/player/client_memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "format/base/error.h"

namespace glreel::player {
namespace {

constexpr std::uint64_t kWindowSize = 256 << 20;
constexpr std::uint64_t kReservedSize = kWindowSize + ClientMemory::kLongestArray;

}  // namespace

ClientMemory::~ClientMemory() {
  for (const auto& [first, memory] : windows_) munmap(memory, kReservedSize);
}

std::byte* ClientMemory::pointer_to(std::uint64_t address) {
  const std::uint64_t first = address - address % kWindowSize;
  auto window = windows_.find(first);
  if (window == windows_.end()) {
    void* memory = mmap(nullptr, kReservedSize, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
      throw Error(std::string("cannot reserve memory for vertex arrays: ") + std::strerror(errno));
    }
    window = windows_.emplace(first, static_cast<std::byte*>(memory)).first;
  }
  return window->second + (address - first);
}

std::uint64_t ClientMemory::address_of(const void* pointer) const {
  for (const auto& [first, memory] : windows_) {
    const std::uint64_t offset =
        reinterpret_cast<std::uintptr_t>(pointer) - reinterpret_cast<std::uintptr_t>(memory);
    if (offset < kWindowSize) return first + offset;
  }
  return 0;
}

void ClientMemory::write(std::uint64_t address, format::Bytes data) {
  if (data.size() > kLongestArray || address > UINT64_MAX - 2 * kReservedSize) {
    throw Error("a client array is larger than 256 MiB, or lies beyond the address space");
  }
  const std::uint64_t end = address + data.size();
  auto window = windows_.lower_bound(address - std::min(address, kReservedSize - 1));
  for (; window != windows_.end() && window->first < end; ++window) {
    const std::uint64_t from = std::max(address, window->first);
    const std::uint64_t to = std::min(end, window->first + kReservedSize);
    std::copy(data.begin() + (from - address), data.begin() + (to - address),
              window->second + (from - window->first));
  }
}

}  // namespace glreel::player
