// Hooks that keep the shim's copy of a context's state in step with the driver's.

#include <utility>

#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/hooks.h"

namespace glreel::shim::hooks {
namespace {

void set_array_pointer(Invocation& call, ArrayName name, ArrayPointer pointer) {
  call.run();
  pointer.buffer = call.context.buffers.name_at(GL_ARRAY_BUFFER);
  call.context.arrays.set_pointer(name, pointer);
}

}  // namespace

void bind_buffer(Invocation& call, GLenum target, GLuint buffer) {
  call.run();
  call.context.buffers.bind(target, buffer);
}

void bind_vertex_array(Invocation& call, GLuint array) {
  call.run();
  call.context.buffers.bind_vertex_array(array);
  call.context.arrays.switch_object();
}

void change_vertex_arrays(Invocation& call) {
  call.run();
  call.context.buffers.forget();
  call.context.arrays.forget();
}

void restore_client_state(Invocation& call) {
  call.run();
  Context& context = call.context;
  if (context.inside_begin || !context.features.fixed_function) return;
  if (context.features.buffers) context.buffers.forget();
  context.pixel_stores.refresh();
  context.arrays.forget_all();
}

void pixel_store(Invocation& call, GLenum name, double value) {
  call.run();
  // GL rounds to the nearest integer. Not-a-number fails the comparisons.
  if (!call.context.inside_begin && value > -0.5 && value <= INT32_MAX) {
    call.context.pixel_stores.set(name, static_cast<GLint>(value + 0.499999));
  }
}

void client_active_texture(Invocation& call, GLenum unit) {
  call.run();
  call.context.arrays.set_active_unit(unit);
}

void fixed_pointer(Invocation& call, GLenum kind, GLenum unit, GLint size, GLenum type,
                   GLsizei stride, const void* pointer) {
  const GLuint index = unit == kActiveUnit ? call.context.arrays.active_unit() : unit - GL_TEXTURE0;
  set_array_pointer(call, {kind, index}, {size, type, stride, pointer});
}

void generic_pointer(Invocation& call, GLuint index, GLint size, GLenum type, GLsizei stride,
                     const void* pointer) {
  set_array_pointer(call, {kGenericArray, index}, {size, type, stride, pointer});
}

void interleaved_arrays(Invocation& call) {
  call.run();
  ClientArrays& arrays = call.context.arrays;
  for (const GLenum kind :
       {GL_VERTEX_ARRAY, GL_NORMAL_ARRAY, GL_COLOR_ARRAY, GL_TEXTURE_COORD_ARRAY}) {
    arrays.expect({kind, arrays.active_unit()});
  }
  arrays.forget();
}

// Drivers take the arrays' names in glEnable as well as in glEnableClientState.
void enable(Invocation& call, GLenum capability, bool enabled) {
  call.run();
  Context& context = call.context;
  if (capability == GL_PRIMITIVE_RESTART || capability == GL_PRIMITIVE_RESTART_NV ||
      capability == GL_PRIMITIVE_RESTART_FIXED_INDEX) {
    context.has_enabled_restart |= enabled;
  } else if (capability != kGenericArray) {
    context.arrays.set_enabled({capability, context.arrays.active_unit()}, enabled);
  }
}

void enable_generic(Invocation& call, GLuint index, bool enabled) {
  call.run();
  call.context.arrays.set_enabled({kGenericArray, index}, enabled);
}

void divisor(Invocation& call, GLuint index, GLuint divisor) {
  call.run();
  call.context.arrays.set_divisor(index, divisor);
}

void change_arrays(Invocation& call) {
  call.run();
  call.context.arrays.forget();
}

void change_fixed_arrays(Invocation& call) {
  call.run();
  call.context.arrays.forget_fixed();
}

// The new program may ignore arrays that the old one used.
void use_program(Invocation& call) {
  call.run();
  call.context.arrays.distrust_memory();
}

void bind_framebuffer(Invocation& call, GLenum target, GLuint framebuffer) {
  call.run();
  if (target != GL_READ_FRAMEBUFFER) call.context.draw_framebuffer = framebuffer;
}

void delete_framebuffers(Invocation& call) {
  call.run();
  Context& context = call.context;
  if (context.draw_framebuffer != 0 && !context.inside_begin) {
    context.draw_framebuffer = get_integer(GL_DRAW_FRAMEBUFFER_BINDING);
  }
}

void read_window(Invocation& call) {
  Surface* surface = call.context.read;
  if (surface != nullptr && surface->may_have_resized) update_extent(*surface);
  call.run();
}

void flush(Invocation& call, bool waits) {
  waits ? wait_for_gpu(call) : call.run();
  Surface* surface = call.context.draw;
  if (surface != nullptr && !surface->traits.format->double_buffered) {
    surface->may_have_resized = true;
  }
}

void get_error(Invocation& call) {
  call.run_with([](Invocation& running) {
    Invocation::forward(running);
    GLenum& held = running.context.held_error;
    if (held != GL_NO_ERROR && !running.context.inside_begin) {
      running.result = std::exchange(held, GL_NO_ERROR);
    }
  });
}

void compile_list(Invocation& call, bool inside) {
  call.run();
  call.context.inside_list = inside;
  // A list may end after a glBegin whose glEnd is elsewhere.
  if (!inside) call.context.inside_begin = false;
}

}  // namespace glreel::shim::hooks
