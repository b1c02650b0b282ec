#pragma once

// The way to the system's own opengl32.dll, and to the driver behind it.

#include "interceptor/shim/target.h"
#include "interceptor/shim/windows/process.h"

namespace glreel::shim::windows {

template <auto Function>
inline constinit Target target_of{};

// The real function behind one of ours.
#define GLREEL_REAL(name)              \
  reinterpret_cast<decltype(&(name))>( \
      ::glreel::shim::entry_for(#name, ::glreel::shim::windows::target_of<&(name)>, true))

// What the current context's driver has for a name; null if nothing.
format::Entry find_extension(const char* name);

// A function of an extension that the shim calls but does not hook.
template <typename Function>
Function* extension(const char* name) {
  return reinterpret_cast<Function*>(find_extension(name));
}

// After a context has been made current. Contexts of one process can have different drivers, each
// with its own addresses, and the shim keeps only one set.
void follow_current_driver();

}  // namespace glreel::shim::windows
