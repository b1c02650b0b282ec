#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace glreel::state {

// As GL gives them: layer by layer, and the bottom row first.
struct Pixels {
  int width = 0;
  int height = 0;
  int layers = 1;
  int channels = 4;  // Or 1, for depth and stencil.
  // GL_UNSIGNED_BYTE where that loses nothing, else GL_FLOAT, GL_INT or GL_UNSIGNED_INT.
  std::uint32_t type = 0;
  std::vector<std::byte> bytes;
};

}  // namespace glreel::state
