#pragma once

// How points, lines and polygons are rasterized. GL 4.6 compatibility, 14.4 to 14.6.

#include <array>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

struct PointState {
  float size = 1;
  float min_size = 0;
  float max_size = raster::kMaxPointSize;
  float fade_threshold = 1;
  std::array<float, 3> attenuation{1, 0, 0};
  GLenum sprite_origin = GL_UPPER_LEFT;
  uint32_t coord_replace = 0;  // By texture unit.

  bool is_attenuated() const { return attenuation != std::array<float, 3>{1, 0, 0}; }
};

// Sets the members that depend on no program and no framebuffer.
void describe_rasterization(Context& context, raster::RasterState& state);

}  // namespace glreel::software::gl
