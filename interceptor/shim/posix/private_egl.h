#pragma once

// EGL libraries that a program brings along and loads by path, such as ANGLE. Each is a driver
// apart from the system's, which may be in use beside it or beneath it.

#include <optional>

#include "interceptor/shim/thread.h"

namespace glreel::shim::posix {

// Library 0 is the one that the dynamic linker, or libEGL.so.1, gives.
inline constexpr int kEglLibraries = 4;

// The number of the library in which dlsym found `name` at `address`. Nothing if there are too
// many.
std::optional<int> egl_library_of(const char* name, const void* address);

// Whether the current context is that of a linked EGL which libglvnd's GL functions do not reach.
bool linked_egl_bypasses_glvnd();

// Null if that library has no such function of EGL or GL. Not for library 0.
void* find_in_egl_library(int library, const char* name);

// Where the GL calls of each library's contexts go.
extern Target private_gl_targets[kEglLibraries - 1][format::kFunctionCount];
constexpr Target* gl_targets_of(int library) {
  return library == 0 ? system_gl_targets : private_gl_targets[library - 1];
}

}  // namespace glreel::shim::posix
