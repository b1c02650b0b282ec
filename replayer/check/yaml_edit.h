#pragma once

// Changes values in YAML text and leaves every other byte alone: comments, order, quoting and
// layout. yaml-cpp can say where a node is, but drops all those when it writes.

#include <string>
#include <vector>

namespace glreel::check {

struct Assignment {
  std::vector<std::string> keys;  // From the root. Those that are missing are added.
  std::string value;              // YAML on one line.
};

// No two assignments may add to the same map. Throws Error for a place that an alias stands for.
std::string assign(const std::string& text, const std::vector<Assignment>& assignments);

}  // namespace glreel::check
