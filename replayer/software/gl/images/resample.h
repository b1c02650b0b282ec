#pragma once

// Scaling of images, for blits and mipmaps.

#include "replayer/software/gl/formats/pixel_box.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

// Where along one axis of the source, in pixels, the centres of the target's pixels lie.
struct AxisMap {
  double first = 0.5;
  double step = 1;  // Negative to mirror.
  int skipped = 0;  // Pixels of a larger target that come before this one's first.

  double operator()(int index) const { return first + (skipped + index) * step; }
};

// Fills the single layer of `to` from that of `from`, whose edges repeat. They must not overlap.
void resample(raster::Device& device, const ConstPixelBox& from, const PixelBox& to, AxisMap x,
              AxisMap y, raster::Filter filter);

// Makes the next mipmap level as Mesa does, by linear filtering at the centre of each texel. An
// axis whose size stays the same is not filtered, which keeps the layers of an array apart.
void reduce(raster::Device& device, const ConstPixelBox& from, const PixelBox& to);

}  // namespace glreel::software::gl
