#pragma once

// Evidence, from the steps around one, that what looks like a mistake is meant.

#include <span>

#include "replayer/analysis/frame.h"

namespace glreel::analysis {

// A bounded number of the steps of a frame before a step, and after it.
std::span<const Step> steps_before(const Frame& frame, const Step& step);
std::span<const Step> steps_after(const Frame& frame, const Step& step);

// Draws in viewports beside this one fill the rest of its target.
bool is_one_of_split_views(const Frame& frame, const Step& draw);
// The next draw to the window uses the same viewport, with no call to set it again.
bool goes_on_to_serve_window(const Frame& frame, const Step& draw);
// The viewport is part of its target, and just that part is then read or blitted.
bool is_read_back_exactly(const Frame& frame, const Step& draw);

}  // namespace glreel::analysis
