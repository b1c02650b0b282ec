#pragma once

#include <string>

#include "format/summary.h"
#include "format/trace_writer.h"

namespace glreel::recorder {

// Writes a whole trace from a spool whose collector died, together with what that collector had
// written. `output` may be that trace; it is replaced only on success.
format::Summary repack_spool(const std::string& input, const std::string& output,
                             const format::WriterOptions& options);

}  // namespace glreel::recorder
