#pragma once

#include <span>
#include "replayer/session/answers.h"

namespace glreel::session {

// Adds the points, lines or polygons that a run of vertices makes in a mode of glDrawArrays.
// GL 4.6 compatibility, 10.1. Patches are given as points.
void add_primitives(GLenum mode, std::span<const std::uint32_t> vertices, Mesh& mesh);

}  // namespace glreel::session
