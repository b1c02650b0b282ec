#pragma once

// GL functions that are newer than the registry. With no signature they cannot be recorded, but
// their use can be noticed.

#include "format/registry/dispatch.h"

namespace glreel::shim {

// An entry point that goes on to `real`, and has `name` recorded as uncaptured if it is called.
format::Entry watch_unknown_function(const char* name, format::Entry real);
// Records those that have been called.
void record_unknown_functions();

}  // namespace glreel::shim
