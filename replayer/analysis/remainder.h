#pragma once

#include <vector>

#include "replayer/analysis/frame.h"

namespace glreel::analysis {

// What is left of a rectangle after others have been taken from it.
class Remainder {
 public:
  Remainder() = default;
  explicit Remainder(const Rect& whole);

  void remove(const Rect& taken);

  // Strips of a pixel or less do not count: they come from halving an odd size.
  bool empty() const { return pieces_.empty(); }
  bool overlaps(const Rect& rect) const;
  double area() const;
  Rect largest_piece() const;

 private:
  std::vector<Rect> pieces_;  // No two overlap.
};

}  // namespace glreel::analysis
