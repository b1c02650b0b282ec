#pragma once

#include <functional>

#include "format/trace_reader.h"
#include "replayer/analysis/frame.h"

namespace glreel::analysis {

// Plays a trace from its start on the software state layer, drawing nothing, and hands over each
// frame as it ends. Returning false stops it. Throws Error for a trace that cannot be played.
void analyze(format::TraceReader& reader, const std::function<bool(const Frame&)>& on_frame);

}  // namespace glreel::analysis
