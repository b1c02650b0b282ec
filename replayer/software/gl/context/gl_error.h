#pragma once

#include "format/gl_api.h"

namespace glreel::software::gl {

// What GL says of an invalid call. A valid call that we cannot carry out is not an error: see
// Context::unsupported.
enum class GlError : GLenum {
  kNone = GL_NO_ERROR,
  kInvalidEnum = GL_INVALID_ENUM,
  kInvalidValue = GL_INVALID_VALUE,
  kInvalidOperation = GL_INVALID_OPERATION,
  kStackOverflow = GL_STACK_OVERFLOW,
  kStackUnderflow = GL_STACK_UNDERFLOW,
  kOutOfMemory = GL_OUT_OF_MEMORY,
  kInvalidFramebufferOperation = GL_INVALID_FRAMEBUFFER_OPERATION,
};

constexpr bool failed(GlError error) { return error != GlError::kNone; }

}  // namespace glreel::software::gl
