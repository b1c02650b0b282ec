#pragma once

// Query objects and conditional rendering. GL 4.6, 4.2 and 10.9.

#include <memory>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// What a draw counts its samples into; null if no such query is active.
const std::shared_ptr<raster::OcclusionQuery>& active_occlusion_query(Context& context);

void count_primitives(Context& context, const raster::DrawResult& result);

// False while conditional rendering drops commands.
bool rendering_is_allowed(Context& context);

}  // namespace glreel::software::gl
