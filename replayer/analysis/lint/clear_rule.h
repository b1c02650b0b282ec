#pragma once

#include "replayer/analysis/lint/verdicts.h"

namespace glreel::analysis {

// clear-wipes-view.
void judge_clears(const Frame& frame, Verdicts& verdicts);

}  // namespace glreel::analysis
