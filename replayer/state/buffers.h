#pragma once

#include "replayer/state/live_gl.h"

namespace glreel::state {

// What GL's buffer `actual` holds; none if it cannot be read.
std::optional<std::vector<std::byte>> read_buffer_bytes(LiveGl& gl, GLuint actual);

// Makes the buffer `name` with the storage and contents that GL's buffer `actual` has now. That one
// must not be mapped, unless persistently.
Script read_buffer(LiveGl& gl, GLuint actual, GLuint name);

// The same for a buffer that may be mapped; it is then mapped again, at the trace's `address`.
Script rebuild_buffer(LiveGl& gl, GLuint name, std::uint64_t address);

}  // namespace glreel::state
