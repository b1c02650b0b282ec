#pragma once

// Viewport analysis in the terms of replayer/check, which lies below it.

#include "replayer/analysis/frame.h"
#include "replayer/check/image_difference.h"
#include "replayer/check/judge.h"

namespace glreel::cli {

// Notes the first frame that had more viewport changes or targets than the analysis keeps.
void note_overflow(const analysis::Frame& frame, std::vector<player::Unsupported>& unsupported);

// The viewports of the given frames, and the lint's warnings and errors for the whole trace.
check::Analysis analyse_trace(format::TraceReader& reader, const format::NumberSet& frames);

// Pictures of the windows and framebuffers that the calls of one frame draw to.
check::TargetPicture target_pictures(format::TraceReader& reader, std::uint64_t frame);

}  // namespace glreel::cli
