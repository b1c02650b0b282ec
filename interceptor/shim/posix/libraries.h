#pragma once

// The shared libraries of the process, and the search for the real GL functions among them.

#include "interceptor/shim/platform.h"

namespace glreel::shim::posix {

enum class Owner {
  kNobody,  // The address is in no library.
  kShim,
  kDriver,   // A GL library, or one that a GL library loads.
  kOverlay,  // Any other preloaded library.
  kProgram,  // All the rest.
};

Owner owner_of(const void* address);
// Keeps the library that holds `address` loaded for good. Programs unload GL and load it again,
// but the shim keeps its addresses.
// Returns its handle, or null.
void* pin_library(const void* address);
const char* own_path();

using Dlsym = void* (*)(void* handle, const char* name);

// The C library's own, past any hook.
Dlsym libc_dlsym();
// As libc_dlsym() from inside the shim, but it leaves nothing for dlerror().
void* find_symbol(void* handle, const char* name);
// An overlay's definition, whether it was preloaded before the shim or after. Null if none.
void* find_in_overlays(const char* name);

// The driver's exported function, from the global scope or a GL library that is loaded under its
// usual name. Null if none.
void* find_in_gl_libraries(const char* name);

// A function that the shim stands in for.
struct Wrapped {
  const char* name = nullptr;
  void* wrapper = nullptr;
  Target* target = nullptr;
};

// All null for any other name.
Wrapped find_wrapped(const char* name, int egl_library = 0);

// What a GetProcAddress function must return for `name`, when the next one returned `real`.
format::Entry wrap_proc_address(const char* name, format::Entry real, int egl_library = 0);
// Likewise for dlsym, when it found a driver's function.
void* wrap_driver_symbol(const char* name, void* found);

}  // namespace glreel::shim::posix
