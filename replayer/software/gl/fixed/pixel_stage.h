#pragma once

#include "replayer/software/gl/vertex/vertex_inputs.h"

namespace glreel::software::gl {

// A fragment of glBitmap, glDrawPixels or glCopyPixels. The rest comes from the raster position.
struct PixelFragment {
  int x = 0;
  int y = 0;
  float depth = 0;
  raster::Color color{};
};

// The size of the viewport that the stage expects. A power of two keeps coordinates exact.
constexpr float kPixelViewportSize = raster::kMaxImageSize;

// Sets `draw.vertex` and `draw.attributes`, so that vertex n lies at the centre of fragment n with
// its colour, its depth as z, and the rest of the raster position.
void bind_pixel_vertex_stage(Context& context, std::span<const PixelFragment> fragments,
                             VertexInputs& inputs, raster::Draw& draw);

}  // namespace glreel::software::gl
