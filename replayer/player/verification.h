#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace glreel::player {

struct Mismatch {
  std::uint64_t frame = 0;
  std::uint64_t call = 0;
  std::string message;
};

struct Verification {
  static constexpr std::size_t kMaxListed = 100;

  std::uint64_t compared = 0;  // Reference frames, read-backs and queries.
  std::uint64_t mismatched = 0;
  double worst_percent = 0;          // Of differing pixels in any image, within tolerance or not.
  std::vector<Mismatch> mismatches;  // The first kMaxListed.
};

}  // namespace glreel::player
