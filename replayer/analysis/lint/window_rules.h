#pragma once

#include <map>
#include <vector>

#include "replayer/analysis/lint/verdicts.h"

namespace glreel::analysis {

// The rules about all that a window got between two of its swaps: stale-after-resize, hidpi-corner
// and unwritten-border. With several windows that spans several frames.
class WindowRules {
 public:
  explicit WindowRules(Verdicts& verdicts) : verdicts_(verdicts) {}

  // Call before any rule judges the frame.
  void note_sizes(const Frame& frame);
  void judge(const Frame& frame);

 private:
  struct Picture {
    Target target;
    Remainder unwritten;
    Remainder undrawn;            // Outside every viewport, blit and pixel rectangle.
    std::vector<Sighting> views;  // Each viewport once, up to a limit.
    Rect views_bounds;
    SetBy last_write;
  };

  void add(const Frame& frame, const Step& step);
  void judge_stale(const Picture& picture, std::uint64_t frame);
  void judge_corner(const Picture& picture, std::uint64_t frame);
  void judge_border(const Picture& picture, std::uint64_t frame);

  Verdicts& verdicts_;
  std::map<format::DrawableId, Picture> pictures_;
  std::map<format::DrawableId, bool> has_swapped_;
};

}  // namespace glreel::analysis
