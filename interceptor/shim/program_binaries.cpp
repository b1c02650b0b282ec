// A program binary works only on the driver that made it, so a trace must hold the source. These
// hooks make the driver look like one that has no binary formats (GL 4.6, 7.5). This is the one
// change that the shim makes unasked to what the program sees.

#include "interceptor/shim/hooks.h"

namespace glreel::shim::hooks {

void get_program(Invocation& call, GLenum name) {
  name == GL_PROGRAM_BINARY_LENGTH ? answer_with(call, 0) : call.run();
}

// With no room, the driver gives the error and the length of 0 that are due.
void get_program_binary(Invocation& call) {
  constexpr int kBufferSize = 1;
  call.args[kBufferSize] = 0;
  call.run();
}

// An unknown format fails the link, and the program falls back on its source.
void program_binary(Invocation& call) {
  constexpr int kFormat = 1;
  constexpr int kLength = 3;
  call.args[kFormat] = GL_NONE;
  call.args[kLength] = 0;
  call.run();
}

}  // namespace glreel::shim::hooks
