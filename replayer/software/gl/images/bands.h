#pragma once

// Work on images, cut into bands of rows for the device's threads.

#include <functional>

#include "replayer/software/gl/formats/pixel_box.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

// Some rows of every layer of a box.
struct Band {
  int first_row = 0;
  int rows = 0;

  template <typename Byte>
  BasicPixelBox<Byte> of(const BasicPixelBox<Byte>& box) const {
    return box.part({0, first_row}, {box.size.width, rows, box.size.depth});
  }
};

// Calls `work`, on any thread, with bands that together cover `size`. A small one is one band.
void for_each_band(raster::Device& device, Extent size, const std::function<void(Band)>& work);

// convert_pixels(), in bands.
void convert_pixels(raster::Device& device, const ConstPixelBox& from, const PixelBox& to,
                    const PixelStep& step = {});

}  // namespace glreel::software::gl
