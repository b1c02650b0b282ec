#pragma once

// Where shared data lies, and the short form in which an event chunk says so.

#include <cstdint>
#include <unordered_map>

namespace glreel::format::codec {

// Data starts at multiples of this within its chunk.
inline constexpr std::uint64_t kDataAlignment = 8;

inline std::uint64_t aligned_size(std::uint64_t size) {
  return (size + kDataAlignment - 1) / kDataAlignment * kDataAlignment;
}

struct DataPlace {
  std::uint64_t chunk = 0;
  std::uint64_t offset = 0;
};

// New data follows the furthest data yet referred to in its chunk, and is coded as 0. Anything else
// is coded by its offset, so a repeated run of calls gives a repeated run of integers.
class PlaceCoder {
 public:
  std::uint64_t encode(DataPlace place, std::uint64_t size) {
    std::uint64_t& end = ends_[place.chunk];
    const std::uint64_t code = place.offset == end ? 0 : place.offset / kDataAlignment + 1;
    extend(end, place.offset, size);
    return code;
  }

  DataPlace decode(std::uint64_t chunk, std::uint64_t code, std::uint64_t size) {
    std::uint64_t& end = ends_[chunk];
    const DataPlace place{chunk, code == 0 ? end : (code - 1) * kDataAlignment};
    extend(end, place.offset, size);
    return place;
  }

  // Each event chunk starts afresh.
  void reset() { ends_.clear(); }

 private:
  static void extend(std::uint64_t& end, std::uint64_t offset, std::uint64_t size) {
    if (offset >= end) end = offset + aligned_size(size);
  }

  std::unordered_map<std::uint64_t, std::uint64_t> ends_;
};

}  // namespace glreel::format::codec
