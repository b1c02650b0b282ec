#pragma once

#include "replayer/software/raster/arena.h"
#include "replayer/software/raster/commands.h"

namespace glreel::software::raster {

// The stage whose outputs reach the rasterizer.
inline const shader::Executable& last_vertex_stage(const Draw& draw) {
  return draw.geometry.program ? *draw.geometry.program : *draw.vertex.program;
}

// Decides once what every fragment of the draw goes through. It sets `program.code`, and leaves the
// rest of `program` to the caller. `target` must outlive the record.
DrawRecord* record_draw(const Draw& draw, const Target& target, Arena& arena);

// Null if the clear changes nothing.
const ClearCommand* record_clear(const Clear& clear, const Target& target, Arena& arena);

}  // namespace glreel::software::raster
