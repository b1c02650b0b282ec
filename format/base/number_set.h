#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace glreel::format {

// A set of frame or call numbers as users write it: a comma list of "7", "10-20", "10-", "last" and
// "all", each range with an optional step ("all/30").
class NumberSet {
 public:
  struct Range {
    std::uint64_t first = 0;
    std::uint64_t last = 0;  // Inclusive.
    std::uint64_t step = 1;
  };

  // Stands for "last" until resolve(), and for an open end.
  static constexpr std::uint64_t kLast = UINT64_MAX;

  NumberSet() = default;
  // Throws Error, quoting the part that makes no sense.
  explicit NumberSet(std::string_view given);
  // No step may be 0.
  static NumberSet of_ranges(std::vector<Range> ranges);

  // The members below `count`, with "last" as `count` - 1.
  NumberSet resolve(std::uint64_t count) const;

  bool empty() const { return ranges_.empty(); }
  bool contains(std::uint64_t number) const { return next(number) == number; }
  // The first member that is not below `number`.
  std::optional<std::uint64_t> next(std::uint64_t number) const;
  const std::vector<Range>& ranges() const { return ranges_; }

 private:
  std::vector<Range> ranges_;
};

}  // namespace glreel::format
