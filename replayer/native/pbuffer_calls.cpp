#include "replayer/native/pbuffer_calls.h"

#include <algorithm>
#include <vector>

namespace glreel::native {
namespace {

using Gl = format::FunctionTable;

// Mesa gives desktop GL a pbuffer's one buffer as the front. It takes GL_BACK for that in most
// calls, but glClearBuffer then clears nothing.
GLenum existing_buffer(GLenum buffer) {
  const bool is_back = buffer == GL_BACK || buffer == GL_BACK_LEFT;
  return is_back && pbuffer_use.has_only_front ? GL_FRONT_LEFT : buffer;
}

// For the entries whose last parameter is a buffer. The ones before it are `Leading`.
template <auto kMember, typename... Leading>
void adapt_buffer(Gl& gl) {
  static const auto real = gl.*kMember;
  if (real == nullptr) return;
  gl.*kMember = [](Leading... leading, GLenum buffer) {
    real(leading..., existing_buffer(buffer));
  };
}

template <auto kMember, typename... Leading>
void adapt_buffers(Gl& gl) {
  static const auto real = gl.*kMember;
  if (real == nullptr) return;
  gl.*kMember = [](Leading... leading, GLsizei count, const GLenum* buffers) {
    std::vector<GLenum> existing(std::max(count, 0));
    std::transform(buffers, buffers + existing.size(), existing.begin(), existing_buffer);
    real(leading..., count, existing.data());
  };
}

}  // namespace

void adapt_to_pbuffers(Gl& gl) {
  adapt_buffer<&Gl::glDrawBuffer>(gl);
  adapt_buffer<&Gl::glReadBuffer>(gl);
  adapt_buffer<&Gl::glNamedFramebufferDrawBuffer, GLuint>(gl);
  adapt_buffer<&Gl::glNamedFramebufferReadBuffer, GLuint>(gl);
  adapt_buffer<&Gl::glFramebufferDrawBufferEXT, GLuint>(gl);
  adapt_buffer<&Gl::glFramebufferReadBufferEXT, GLuint>(gl);
  adapt_buffers<&Gl::glDrawBuffers>(gl);
  adapt_buffers<&Gl::glDrawBuffersARB>(gl);
  adapt_buffers<&Gl::glNamedFramebufferDrawBuffers, GLuint>(gl);
  adapt_buffers<&Gl::glFramebufferDrawBuffersEXT, GLuint>(gl);
  gl.glAccum = [](GLenum /*operation*/, GLfloat /*value*/) {
    pbuffer_use.backend->report_unsupported("the accumulation buffer, which EGL does not have");
  };
}

}  // namespace glreel::native
