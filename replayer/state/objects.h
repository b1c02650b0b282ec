#pragma once

// Each of these reads an object by the trace's name, and gives the script that makes it again in a
// context with initial state and leaves that state as it is. Reading changes bindings.

#include "replayer/state/history.h"

namespace glreel::state {

// Without the pixels that its history lacks. Name 0 is the default texture of its target.
Script rebuild_texture(LiveGl& gl, GLuint name, const TextureHistory& history);
Script rebuild_sampler(LiveGl& gl, GLuint name);
// Without its pixels.
Script rebuild_renderbuffer(LiveGl& gl, GLuint name);
Script rebuild_framebuffer(LiveGl& gl, GLuint name, const TextureHistories& textures);
Script rebuild_vertex_array(LiveGl& gl, GLuint name, const ContextHistory& context);
Script rebuild_transform_feedback(LiveGl& gl, GLuint name);
Script rebuild_pipeline(LiveGl& gl, GLuint name);
// Of its result, only whether it is zero, and only if `is_condition` for conditional rendering.
Script rebuild_query(LiveGl& gl, GLuint name, const ContextHistory& context, bool is_condition);

}  // namespace glreel::state
