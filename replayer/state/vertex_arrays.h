#pragma once

#include "replayer/state/history.h"
#include "replayer/state/settings.h"

namespace glreel::state {

// Gives the name under which a buffer of GL's goes into the values.
using BufferNamer = std::function<GLuint(GLuint actual)>;

// The arrays of the bound vertex array. A pointer is an offset into its buffer, or else the trace's
// address. Generic attributes and texture coordinates have an index.
Values read_vertex_array(LiveGl& gl, const BufferNamer& name_of);

// The same as calls, for the bound vertex array, which the trace knows as `name`.
Settings vertex_array_settings(LiveGl& gl, const ContextHistory& history, GLuint name);

// The arrays that are enabled, on copies of their buffers: what a display list would take now.
Script freeze_enabled_arrays(LiveGl& gl, const ContextHistory& history);

}  // namespace glreel::state
