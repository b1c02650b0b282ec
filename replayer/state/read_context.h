#pragma once

// Reads the current context into values, and leaves it as it was.

#include "replayer/state/history.h"
#include "replayer/state/values.h"

namespace glreel::state {

// What glPushAttrib could save, the bindings, and the tops of the matrix stacks. The window's draw
// and read buffers are `of` GL_FRAMEBUFFER_DEFAULT, and the feedback buffers are those of object 0.
Values read_server_state(LiveGl& gl, const ContextHistory& history);
// Pixel storage, and the bindings that go with it and with vertex arrays.
Values read_client_state(LiveGl& gl);

// The ranges that are bound to the indices of a buffer target.
Values read_indexed_buffers(LiveGl& gl, GLenum target);

// The first argument of glTexEnv for a name.
GLenum texture_environment_of(GLenum name);
// Whether a buffer target's binding is client state, or a vertex array's.
bool is_client_target(GLenum target);

}  // namespace glreel::state
