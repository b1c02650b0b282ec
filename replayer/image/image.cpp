#include "replayer/image/image.h"

#include <cstring>

namespace glreel::image {

Image from_gl_pixels(const std::uint8_t* rgba, int width, int height) {
  Image image{width, height, std::vector<std::uint8_t>(std::size_t{3} * width * height)};
  std::uint8_t* to = image.rgb.data();
  for (int y = height - 1; y >= 0; --y) {
    const std::uint8_t* from = rgba + std::size_t{4} * width * y;
    for (int x = 0; x < width; ++x, to += 3, from += 4) std::memcpy(to, from, 3);
  }
  return image;
}

}  // namespace glreel::image
