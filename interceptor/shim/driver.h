#pragma once

// The way to the real GL functions.

#include "format/function_ids.h"
#include "format/function_table.h"
#include "interceptor/shim/platform.h"

// Calls the driver for the shim's own purposes, unrecorded: GLREEL_GL(glFlush)(). The program must
// not see an error for it, so ask only what the context is known to support.
#define GLREEL_GL(name)                                              \
  reinterpret_cast<decltype(::glreel::format::FunctionTable::name)>( \
      ::glreel::shim::driver_entry(::glreel::format::id::name))

namespace glreel::shim {

// By function id.
extern Target gl_targets[format::kFunctionCount];
// The exported wrappers, by function id. Generated.
extern void* const kWrappers[format::kFunctionCount];

format::Entry driver_entry(format::FunctionId id);

inline GLint get_integer(GLenum name) {
  GLint value = 0;
  GLREEL_GL(glGetIntegerv)(name, &value);
  return value;
}

}  // namespace glreel::shim
