#pragma once

#include <algorithm>
#include <cstdint>

namespace glreel::shim {

// The bytes from `begin` up to `end`, of a buffer or of memory.
struct Range {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  // Empty if either is negative, as GL then touches nothing.
  static Range at(std::int64_t offset, std::int64_t size) {
    if (offset < 0 || size < 0) return {};
    return {static_cast<std::uint64_t>(offset), static_cast<std::uint64_t>(offset) + size};
  }

  bool empty() const { return begin >= end; }
  std::uint64_t size() const { return empty() ? 0 : end - begin; }
  bool contains(Range other) const { return begin <= other.begin && other.end <= end; }
  Range within(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  // The smallest that contains both.
  Range joined(Range other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return {std::min(begin, other.begin), std::max(end, other.end)};
  }
};

inline constexpr Range kWholeBuffer{0, ~std::uint64_t{0}};

}  // namespace glreel::shim
