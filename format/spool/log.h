#pragma once

// The log: what the shim writes where there is no collector. layout.h describes it.

#include <string>

#include "format/base/file.h"

namespace glreel::spool {

bool is_log(const format::File& file);

// Writes a trace of all that the log holds. Throws Error if it is damaged; with `salvage`, the
// trace then ends there instead.
void convert_log(const format::File& file, format::File output, bool salvage);

}  // namespace glreel::spool
