#pragma once

// The way to the real GL functions.

#include "format/function_ids.h"
#include "format/function_table.h"
#include "interceptor/shim/thread.h"

// Calls the driver for the shim's own purposes, unrecorded: GLREEL_GL(glFlush)(). The program must
// not see an error for it, so ask only what the context is known to support.
#define GLREEL_GL(name)                                              \
  reinterpret_cast<decltype(::glreel::format::FunctionTable::name)>( \
      ::glreel::shim::driver_entry(::glreel::format::id::name))

namespace glreel::shim {

// The exported wrappers, by function id. Generated.
extern void* const kWrappers[format::kFunctionCount];

format::Entry driver_entry(format::FunctionId id);

inline GLint get_integer(GLenum name) {
  GLint value = 0;
  GLREEL_GL(glGetIntegerv)(name, &value);
  return value;
}

// Never null.
inline const char* get_string(GLenum name) {
  const GLubyte* text = GLREEL_GL(glGetString)(name);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}
inline const char* get_string(GLenum name, GLuint index) {
  const GLubyte* text = GLREEL_GL(glGetStringi)(name, index);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

}  // namespace glreel::shim
