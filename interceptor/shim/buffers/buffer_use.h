#pragma once

// GL is about to read or write a buffer. If the program has the buffer's shadow, what it wrote
// there must first reach the driver and the trace.

#include "interceptor/shim/buffers/buffer_table.h"

namespace glreel::shim {

struct Context;

// A call names a buffer by `target`, or by `buffer` when that is 0.
GLuint buffer_named(Context& context, GLenum target, GLuint buffer);

void before_gl_reads(const Context& context, GLuint buffer, Range range);
// For a call that may read any buffer.
void before_gl_reads_all(const Context& context);

void before_gl_writes(Context& context, GLuint buffer, Range range);
// With the table's lock held.
void before_gl_writes(Context& context, Buffer& buffer, Range range);

}  // namespace glreel::shim
