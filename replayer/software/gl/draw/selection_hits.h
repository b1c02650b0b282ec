#pragma once

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// Runs the vertex stages of a draw, and notes a hit for what clipping and culling leave of it.
void select_primitives(Context& context, raster::Draw draw);

}  // namespace glreel::software::gl
