#pragma once

// The words for rectangles and targets, shared by messages, reports and the window.

#include <string>

#include "replayer/analysis/frame.h"

namespace glreel::analysis {

// "640x480"
std::string size_text(const Rect& rect);
// "640x480 at (0, 0)"
std::string rect_text(const Rect& rect);
// "window", "window 2", "framebuffer 3", "framebuffer 3 of context 2"
std::string target_name(const Target& target);
// "texture 5, level 2", "depth renderbuffer 1", or "" for a window.
std::string image_name(const Target& target);
// "the 640x480 window", "the 256x256 framebuffer 3"
std::string target_phrase(const Target& target);
// "call 12", "initial"
std::string set_by_text(const SetBy& set_by);
// "1 draw", "12 draws"
std::string plural(std::uint64_t count, std::string_view noun);

}  // namespace glreel::analysis
