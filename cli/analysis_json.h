#pragma once

// The results of the viewport analysis as `viewports` and `lint` give them.

#include "cli/json.h"
#include "inspector/analysis/lint/finding.h"

namespace glreel::cli {

Json describe(const analysis::Frame& frame);
Json describe(const analysis::Finding& finding);

// Tells the user if only the first part of a frame could be kept.
void warn_if_overflowed(const analysis::Frame& frame);

}  // namespace glreel::cli
