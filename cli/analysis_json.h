#pragma once

// The results of the viewport analysis as `viewports` and `lint` give them.

#include "cli/json.h"
#include "replayer/analysis/lint/finding.h"

namespace glreel::cli {

Json describe(const analysis::Frame& frame);
Json describe(const analysis::Finding& finding);

}  // namespace glreel::cli
