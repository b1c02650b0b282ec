#pragma once

#include "replayer/session/worker/cursor.h"

namespace glreel::session {

// Of the call that a cursor stands just before, whose context is current. `index` is for looking
// back.
Mesh read_mesh(Cursor& cursor, format::TraceReader& index);

// The same of a draw from vertex arrays.
Mesh read_array_mesh(const format::Call& draw, state::LiveGl& gl);

}  // namespace glreel::session
