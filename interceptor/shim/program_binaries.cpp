// A program binary works only on the driver that made it, so a trace must hold the source. These
// hooks make the driver look like one that has no binary formats (GL 4.6, 7.5). This is the one
// change that the shim makes to what the program sees.

#include <cstring>

#include "interceptor/shim/hooks.h"

namespace glreel::shim::hooks {
namespace {

// Zero has the same bits in every type.
void forward_and_zero_the_answer(Invocation& call) {
  Invocation::forward(call);
  const std::size_t last = call.function.parameter_count - 1;
  if (auto* answer = format::from_slot<void*>(call.args[last])) {
    std::memset(answer, 0, format::size_of(call.function.parameters()[last].type));
  }
}

}  // namespace

void get_state(Invocation& call, GLenum name) {
  switch (name) {
    case GL_NUM_PROGRAM_BINARY_FORMATS: return call.run_with(forward_and_zero_the_answer);
    // The program has made room for no formats.
    case GL_PROGRAM_BINARY_FORMATS: return call.run_with([](Invocation& /*call*/) {});
    default: return call.run();
  }
}

void get_program(Invocation& call, GLenum name) {
  call.run_with(name == GL_PROGRAM_BINARY_LENGTH ? forward_and_zero_the_answer
                                                 : Invocation::forward);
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
