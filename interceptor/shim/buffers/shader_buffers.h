#pragma once

// The buffer ranges that shaders and transform feedback can reach.

#include <span>

#include "interceptor/shim/buffers/buffer_table.h"

namespace glreel::shim {

struct Context;

// A context's indexed bindings.
struct ShaderBuffers {
  struct Binding {
    GLenum target;
    GLuint index;
    GLuint feedback_object;  // That the binding belongs to; 0 for the other targets.
    GLuint buffer;
    Range range;
  };

  void bind(const Binding& binding);
  void delete_buffers(std::span<const GLuint> buffers);

  Vector<Binding> bindings;  // Those that have a buffer.
  GLuint feedback_object = 0;
  bool is_feeding_back = false;
};

// Before a draw or a dispatch.
void before_shaders_run(Context& context);

// At any time since the buffer was made, and without a call that names it.
bool may_be_written_by_shaders(const Buffer& buffer);

}  // namespace glreel::shim
