#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace glreel::check {

// A rectangle that draws used, in GL's coordinates.
struct UsedViewport {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;
  int index = 0;
  bool is_on_window = true;
};

// By frame; each frame's in order of first use.
using FrameViewports = std::map<std::uint64_t, std::vector<UsedViewport>>;

// "viewport 0 was 800x600, now 400x300", for each rectangle that changed, came or went. A viewport
// is numbered by its place in the frame's list.
std::vector<std::string> describe_changes(const std::vector<UsedViewport>& before,
                                          const std::vector<UsedViewport>& after);

// The same for the frames that both have, as "frame 12: ...". A change that goes on in the frames
// that follow is given once, with the last of them.
std::vector<std::string> describe_changes(const FrameViewports& before,
                                          const FrameViewports& after);

}  // namespace glreel::check
