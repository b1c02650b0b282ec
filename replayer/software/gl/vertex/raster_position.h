#pragma once

#include <array>
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/format.h"

namespace glreel::software::gl {

// GL 4.6 compatibility, 12.2.
struct RasterPosition {
  std::array<float, 4> window{0, 0, 0, 1};  // glBitmap moves it.
  bool valid = true;
  float distance = 0;
  raster::Color color{1, 1, 1, 1};
  raster::Color secondary_color{0, 0, 0, 1};
  std::array<std::array<float, 4>, kMaxFixedTextureUnits> tex_coords;

  RasterPosition() { tex_coords.fill({0, 0, 0, 1}); }
};

}  // namespace glreel::software::gl
