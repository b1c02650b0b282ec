#pragma once

#include "replayer/session/worker/cursor.h"

namespace glreel::session {

// Of a cursor that stands just before the call at `at`.
State describe_state(const ReadState& question, const format::Position& at, Cursor& cursor);

}  // namespace glreel::session
