#pragma once

#include "replayer/check/viewport_changes.h"
#include "replayer/session/session.h"

namespace glreel::check {

struct Analysis {
  FrameViewports viewports;
  std::vector<std::string> lint_findings;        // Warnings and errors.
  std::vector<player::Unsupported> unsupported;  // Where it stopped short.
};

// The viewports of the given frames, and the lint's findings for the whole trace.
Analysis analyse_trace(session::Session& software, const format::NumberSet& frames);

}  // namespace glreel::check
