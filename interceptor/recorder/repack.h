#pragma once

#include <string>

#include "format/summary.h"
#include "format/trace_writer.h"

namespace glreel::recorder {

// Writes a whole trace from a trace, a cut trace, or a spool whose collector died (together with
// what that collector had written). `output` may be the input; it is replaced only on success.
format::Summary repack(const std::string& input, const std::string& output,
                       const format::WriterOptions& options);

}  // namespace glreel::recorder
