#pragma once

#include <string>

#include "format/summary.h"

namespace glreel::cli {

// Tells the user, on standard error, what a trace that was just written holds and lacks.
void report_written_trace(const std::string& path, const format::Summary& summary);

}  // namespace glreel::cli
