#pragma once

#include "replayer/state/state.h"

namespace glreel::state {

// The arrays of the bound vertex array, which the trace knows as `name`.
State read_vertex_array(LiveGl& gl, const ContextHistory& history, GLuint name);

// The arrays that are enabled, on copies of their buffers: what a display list would take now.
Script freeze_enabled_arrays(LiveGl& gl, const ContextHistory& history);

}  // namespace glreel::state
