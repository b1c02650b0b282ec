#pragma once

// What the rules share: the findings, and what is known of each window since its last swap.

#include <map>
#include <string>
#include <vector>

#include "replayer/analysis/lint/finding.h"
#include "replayer/analysis/remainder.h"

namespace glreel::analysis {

// Programs learn of a resize from an event, so they may be this many frames late.
inline constexpr int kFramesToAdapt = 2;

// A size that a window has had, and that viewports have not yet stopped using.
struct OldSize {
  Rect rect;
  std::vector<Sighting> unreported;  // One for each frame, until there are too many to forgive.
  bool is_reported = false;
};

struct WindowHistory {
  Target target;
  int swaps_since_resize = kFramesToAdapt;
  bool was_minimised = false;  // Before the last resize.
  std::vector<OldSize> old_sizes;
  bool is_explained = false;  // A warning or an error has been given since the last swap.

  bool is_adapting() const { return swaps_since_resize < kFramesToAdapt; }
  bool had_size(const Rect& rect) const {
    return std::ranges::any_of(old_sizes, [&](const OldSize& old) { return old.rect == rect; });
  }
};

struct Verdicts {
  FindingList list;
  std::map<format::DrawableId, WindowHistory> windows;

  void report(const Sighting& sighting, std::string problem, std::string fix);
};

// Of a step's viewport, or for a rule about scissor boxes, of its box.
Sighting sighting_of(Rule rule, const Frame& frame, const Step& step, int index = 0);

// "the viewport 640x480 at (0, 0), set by call 12", "the initial viewport 640x480 at (0, 0)"
std::string state_phrase(const char* noun, const Sighting& sighting);
// "glViewport(0, 0, 640, 480)"
std::string viewport_call_for(const Target& target);

}  // namespace glreel::analysis
