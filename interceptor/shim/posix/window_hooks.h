#pragma once

// What the GLX and EGL hooks have in common.

#include <span>

#include "interceptor/shim/context_request.h"
#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/target.h"
#include "interceptor/shim/thread.h"

namespace glreel::shim::posix {

template <auto Function>
inline constinit Target target_of{};

// The function that a hook passes its call on to. Needs a BusyScope called `busy`.
#define GLREEL_NEXT(name)                                        \
  reinterpret_cast<decltype(&(name))>(::glreel::shim::entry_for( \
      #name, ::glreel::shim::posix::target_of<&(name)>, busy.is_nested()))
// The driver's function, for the shim's own use.
#define GLREEL_DRIVER(name)            \
  reinterpret_cast<decltype(&(name))>( \
      ::glreel::shim::entry_for(#name, ::glreel::shim::posix::target_of<&(name)>, true))
// A row of a table of hooks.
#define GLREEL_HOOK(name) \
  { #name, reinterpret_cast < void*>(&(name)), &::glreel::shim::posix::target_of < &(name)> }

std::span<const Wrapped> glx_hooks();
std::span<const Wrapped> egl_hooks(int library);

}  // namespace glreel::shim::posix
