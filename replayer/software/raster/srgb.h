#pragma once

#include <array>
#include <cstdint>

namespace glreel::software::raster {

// The sRGB curve (GL 4.6, 8.24 and 17.3.7), shared by scalar code and kernels so that they agree.
struct SrgbTables {
  // Even where the curve is steepest, one step is a fifth of an encoded level.
  static constexpr int kSteps = 1 << 14;

  std::array<float, 256> decode;
  std::array<uint8_t, kSteps + 4> encode;  // By round(linear * kSteps); kernels load whole words.
};

const SrgbTables& srgb_tables();

}  // namespace glreel::software::raster
