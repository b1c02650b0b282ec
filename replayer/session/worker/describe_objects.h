#pragma once

#include "replayer/session/worker/cursor.h"

namespace glreel::session {

// Adds the programs, uniforms, textures, arrays and framebuffer of the current context, whose own
// state is `values`, to an answer that has its position.
void describe_objects(const ReadState& question, const state::Values& values, Cursor& cursor,
                      State& answer);

}  // namespace glreel::session
