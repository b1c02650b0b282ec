#pragma once

#include <functional>
#include <string_view>

#include "format/trace_reader.h"
#include "inspector/analysis/frame.h"

namespace glreel::analysis {

// Whether a GL function of this name sets viewports, scissor boxes or depth ranges.
bool sets_viewport_state(std::string_view name);

// Plays a trace from its start on the software state layer, drawing nothing, and hands over each
// frame as it ends. Returning false stops it. Throws Error for a trace that cannot be played.
void analyze(format::TraceReader& reader, const std::function<bool(const Frame&)>& on_frame);

}  // namespace glreel::analysis
