#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace glreel::player {

// How much work each display list stands for. A few calls can define lists that call each other
// 2^64 times, and no driver stops that.
class ListCosts {
 public:
  struct Body {
    std::uint64_t commands = 0;
    std::vector<std::uint32_t> callees;
  };

  void define(std::uint32_t name, Body body);
  void erase(std::uint32_t first, std::uint32_t count);
  // Throws Error if running the list would pass a limit.
  void check(std::uint32_t name);

 private:
  std::uint64_t cost(std::uint32_t name, std::uint64_t depth);

  std::map<std::uint32_t, Body> lists_;
  std::map<std::pair<std::uint32_t, std::uint64_t>, std::uint64_t> known_;  // By name and depth.
};

}  // namespace glreel::player
