#pragma once

// Window systems can make display lists from fonts, by GL calls that never pass the shim.

#include <cstdint>

namespace glreel::shim {

// The arguments of glBitmap.
struct Glyph {
  int width = 0;
  int height = 0;
  float x_origin = 0;
  float y_origin = 0;
  float advance = 0;
  // Bottom row first, the leftmost pixel in the highest bit, each row padded to a byte.
  const std::uint8_t* bits = nullptr;
};

// Records the calls that would make such a list in the current context. The driver sees none.
void record_glyph_list(std::uint32_t list, const Glyph& glyph);

}  // namespace glreel::shim
