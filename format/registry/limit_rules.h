#pragma once

// The arguments that a driver's limits bound. Generated from overlay/limits.toml.

#include <cstdint>
#include <span>

#include <algorithm>
#include "format/registry/description.h"

namespace glreel::format {

enum class Bound : std::uint8_t {
  kSize,     // At most the limit.
  kIndex,    // Below it.
  kRange,    // With the count that follows it, at most the limit.
  kUnit,     // GL_TEXTURE0 and an index.
  kSamples,  // At most the limit, and fewer give nearly the same picture.
};

struct LimitRule {
  FunctionId function;
  std::uint8_t argument;
  Bound bound;
  std::uint32_t limit;  // Its name for glGetIntegerv.
};

// Sorted by function.
std::span<const LimitRule> all_limit_rules();

inline std::span<const LimitRule> limit_rules_of(FunctionId function) {
  const std::span<const LimitRule> all = all_limit_rules();
  return {std::ranges::lower_bound(all, function, {}, &LimitRule::function),
          std::ranges::upper_bound(all, function, {}, &LimitRule::function)};
}

}  // namespace glreel::format
