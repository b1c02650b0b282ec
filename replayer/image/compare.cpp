#include "replayer/image/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace glreel::image {

void Difference::add_pixel(double error, const Tolerance& tolerance) {
  ++pixels;
  if (error > tolerance.channel) ++differing;
  largest = std::max(largest, error);
}

std::string Difference::text() const {
  return fmt::format("{} of {} pixels differ ({:.3g}%), by up to {:.3g} of 255", differing, pixels,
                     percent(), largest);
}

Difference compare(std::span<const std::uint8_t> a, std::span<const std::uint8_t> b,
                   const Tolerance& tolerance) {
  if (std::ranges::equal(a, b)) return {.pixels = a.size() / 3};
  Difference difference;
  for (std::size_t i = 0; i + 3 <= a.size(); i += 3) {
    const auto error = [&](int channel) { return std::abs(a[i + channel] - b[i + channel]); };
    difference.add_pixel(std::max({error(0), error(1), error(2)}), tolerance);
  }
  return difference;
}

}  // namespace glreel::image
