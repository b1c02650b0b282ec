#pragma once

#include <cstdint>
#include <vector>

namespace glreel::image {

// 8-bit RGB, top row first, no padding.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;

  bool empty() const { return rgb.empty(); }
  bool operator==(const Image&) const = default;
};

// From what glReadPixels gives: RGBA, bottom row first.
Image from_gl_pixels(const std::uint8_t* rgba, int width, int height);

}  // namespace glreel::image
