#include "replayer/software/gl/images/bands.h"

#include <algorithm>

namespace glreel::software::gl {

void for_each_band(raster::Device& device, Extent size, const std::function<void(Band)>& work) {
  if (size.empty()) return;
  constexpr int64_t kBandPixels = 16 << 10;
  const auto rows = static_cast<int>(1 + (kBandPixels - 1) / (int64_t{size.width} * size.depth));
  device.share(1 + (size.height - 1) / rows, [&](uint32_t index) {
    const int first = static_cast<int>(index) * rows;
    work({first, std::min(rows, size.height - first)});
  });
}

void convert_pixels(raster::Device& device, const ConstPixelBox& from, const PixelBox& to,
                    const PixelStep& step) {
  for_each_band(device, to.size,
                [&](Band band) { convert_pixels(band.of(from), band.of(to), step); });
}

}  // namespace glreel::software::gl
