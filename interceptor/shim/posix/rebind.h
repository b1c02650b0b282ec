#pragma once

// Corrects the dynamic linker's bindings of GL names and dlsym where preloading gets them wrong:
//
// - A library loaded with RTLD_DEEPBIND binds straight to the driver, past the shim.
// - An overlay that is preloaded before the shim gets the calls first, and may not pass them on.
// - A library's own variable or function that is named like a GL function binds to the shim.
// - A window system's function that the shim does not hook would be called unnoticed.
//
// dlopen is not hooked, since its search path depends on who calls it. A library is corrected when
// the program first asks it for a symbol.

struct link_map;

namespace glreel::shim::posix {

// Those that were loaded with the program. Does nothing the second time.
void rebind_initial_libraries();
// The library that dlopen gave `handle` for, and all that it depends on.
void rebind_library(void* handle);

// The first definition in the libraries that `map` needs. Null if there is none.
void* find_in_needed_libraries(const link_map& map, const char* name);

}  // namespace glreel::shim::posix
