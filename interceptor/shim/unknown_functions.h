#pragma once

// Functions that the shim has no wrapper for: those of GL that are newer than the registry, and
// those of window systems that it does not hook. With no signature they cannot be recorded, but
// their use can be noticed.

#include <string_view>

#include "format/registry/dispatch.h"

namespace glreel::shim {

// By its name: one of GLX, EGL or WGL.
bool is_window_system_function(std::string_view name);

// Whether a trace may be wrong if the program calls this function, which has no wrapper. A window
// system's queries, and its calls that only concern the screen, do no harm.
bool needs_watching(const char* name);

// An entry point that goes on to `real`, and has `name` recorded as uncaptured if it is called.
// `real` itself if the function needs no watching.
format::Entry watch_unknown_function(const char* name, format::Entry real);
// Records those that have been called.
void record_unknown_functions();

}  // namespace glreel::shim
