#pragma once

// One GL call, as the writer takes it and the reader gives it. Nothing here owns memory.

#include <cstddef>
#include <cstdint>
#include <span>

#include "format/registry/description.h"

namespace glreel::format {

// These numbers are stored in traces.
enum class ValueKind : std::uint8_t {
  kScalar = 0,      // `bits` is the value, as registry/slots.h packs it.
  kNull = 1,        // A null pointer, with no buffer bound for it to be an offset in.
  kOffset = 2,      // `bits` is an offset into a bound buffer.
  kAddress = 3,     // `bits` is an address whose memory is not part of this call.
  kData = 4,        // `bits` bytes. A string has no terminator.
  kList = 5,        // `bits` pointer values, none of them a list.
  kUncaptured = 6,  // Memory that the call reads, of a size that the recorder does not know.
};

struct Value {
  ValueKind kind = ValueKind::kScalar;
  std::uint64_t bits = 0;
  // The bytes of kData (aligned to nothing; null if the reader was told to skip large data), or
  // the items of kList.
  const void* contents = nullptr;

  static Value of_data(std::span<const std::byte> bytes) {
    return {ValueKind::kData, bytes.size(), bytes.data()};
  }
  static Value of_list(std::span<const Value> items) {
    return {ValueKind::kList, items.size(), items.data()};
  }
  std::span<const std::byte> data() const {
    if (kind != ValueKind::kData || contents == nullptr) return {};
    return {static_cast<const std::byte*>(contents), static_cast<std::size_t>(bits)};
  }
  std::span<const Value> list() const {
    if (kind != ValueKind::kList) return {};
    return {static_cast<const Value*>(contents), static_cast<std::size_t>(bits)};
  }
};

struct Call {
  // From the registry. The reader makes up a description, with id kUnknownFunction, for a function
  // that this release does not know.
  const Function* function = nullptr;
  std::span<const Value> args;  // One for each parameter.
  Value result;                 // Ignored for a void function.
  bool unfinished = false;      // The program ended inside it: no result and no outputs.
};

enum class MemoryKind : std::uint8_t {
  kClientArray,   // Vertex data that the next draw reads.
  kMappedBuffer,  // Inside a range that a map call returned.
};

// Says that the program's memory at `address` holds `data`.
struct MemoryWrite {
  MemoryKind kind = MemoryKind::kClientArray;
  std::uint64_t address = 0;
  Value data;  // kData.
};

}  // namespace glreel::format
