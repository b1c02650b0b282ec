#include "replayer/image/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace glreel::image {
namespace {

int pixel_error(const std::uint8_t* a, const std::uint8_t* b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

bool have_same_size(const Image& a, const Image& b) {
  return a.width == b.width && a.height == b.height;
}

}  // namespace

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
  for (std::size_t i = 0; i + 3 <= a.size(); i += 3)
    difference.add_pixel(pixel_error(&a[i], &b[i]), tolerance);
  return difference;
}

std::string describe_difference(const Image& expected, const Image& actual,
                                const Tolerance& tolerance) {
  if (!have_same_size(expected, actual)) {
    return fmt::format("the image was {}x{}, now {}x{}", expected.width, expected.height,
                       actual.width, actual.height);
  }
  const Difference difference = compare(expected.rgb, actual.rgb, tolerance);
  return difference.fails(tolerance) ? difference.text() : "";
}

Image difference_image(const Image& expected, const Image& actual, int tolerance) {
  if (!have_same_size(expected, actual)) return {};
  Image image = expected;
  for (std::size_t i = 0; i < image.rgb.size(); i += 3) {
    std::uint8_t* pixel = &image.rgb[i];
    const int error = pixel_error(pixel, &actual.rgb[i]);
    const auto grey = static_cast<std::uint8_t>((pixel[0] + pixel[1] + pixel[2]) / 10);
    std::array<std::uint8_t, 3> colour = {grey, grey, grey};
    if (error > 0) colour = {60, 110, 200};
    if (error > tolerance) colour = {255, 60, 220};
    std::ranges::copy(colour, pixel);
  }
  return image;
}

}  // namespace glreel::image
