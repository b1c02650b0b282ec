#pragma once

#include "replayer/software/gl/draw/pipeline.h"
#include "replayer/software/gl/draw/submit.h"

namespace glreel::software::gl {

// The size of the viewport that the stage expects. A power of two keeps coordinates exact.
constexpr float kPixelViewportSize = raster::kMaxImageSize;

// Sets `draw.vertex` and `draw.attributes`, so that vertex n lies at the centre of fragment n with
// its colour, its depth as z, and the rest of the raster position.
void bind_pixel_vertex_stage(Context& context, std::span<const PixelFragment> fragments,
                             VertexInputs& inputs, raster::Draw& draw);

}  // namespace glreel::software::gl
