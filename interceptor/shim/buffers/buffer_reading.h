#pragma once

// Getting a buffer's contents from GL, in ways that GL allows and the program does not notice.
// Not for use between glBegin and glEnd.

#include "interceptor/shim/buffers/buffer_table.h"

namespace glreel::shim {

struct Context;

// Waits for the context's commands that write there. False if GL has no way to give the contents:
// the buffer is mapped and not persistently, or the context is GLES 2.0.
bool read_from_gl(const Context& context, const Buffer& buffer, Range range, char* into);

// Gives the buffer a shadow in which no page of `range` is stale. Null if that cannot be done.
Shadow* load_shadow(Context& context, Buffer& buffer, Range range);

// Brings what the context's commands have written to mapped buffers into their shadows.
void fetch_gl_writes(Context& context);

// Copies part of the buffer that is bound to `target`, as a draw would now find it.
bool read_buffer(Context& context, GLenum target, Range range, Vector<char>& copy);
// Whether that would have to wait for the GPU every time.
bool is_slow_to_read(Context& context, GLenum target);

}  // namespace glreel::shim
