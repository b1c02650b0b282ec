#pragma once

// A trace says at a context's creation what it shares with, but wglShareLists comes afterwards. So
// a context enters the trace only when it is first made current.

#include "interceptor/shim/window_system.h"
#include "interceptor/shim/windows/process.h"

namespace glreel::shim::windows {

inline Native native_of(HGLRC context) {
  return {nullptr, reinterpret_cast<std::uintptr_t>(context)};
}

// Each of these follows a call that succeeded, but for deleting_context().
void add_context(HGLRC context, HDC device, HGLRC share_with,
                 const format::ContextCreated& request);
void share_lists(HGLRC source, HGLRC destination);
void deleting_context(HGLRC context);
void note_current(HGLRC context, HDC draw, HDC read);

extern const WindowSystem kWgl;

}  // namespace glreel::shim::windows
