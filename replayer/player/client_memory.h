#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "format/records.h"

namespace glreel::player {

// A mirror of the memory that the program's vertex arrays were in.
//
// GL keeps an array's pointer and reads it at some later draw, so the pointer must be valid before
// its data is known. The program's address space is cut into windows, and each window that is used
// gets a reservation here that runs on past its end, far enough for any array that starts inside.
// Only pages that are written cost memory.
class ClientMemory {
 public:
  // What can be read from any pointer that pointer_to() gives.
  static constexpr std::uint64_t kLongestArray = 256 << 20;

  ClientMemory() = default;
  ~ClientMemory();
  ClientMemory(const ClientMemory&) = delete;
  ClientMemory& operator=(const ClientMemory&) = delete;

  std::byte* pointer_to(std::uint64_t address);
  // The other way round; 0 for a pointer to anywhere else.
  std::uint64_t address_of(const void* pointer) const;
  void write(std::uint64_t address, format::Bytes data);

 private:
  std::map<std::uint64_t, std::byte*> windows_;  // By first address.
};

}  // namespace glreel::player
