#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "replayer/image/image.h"

namespace glreel::image {

struct Tolerance {
  int channel = 0;                   // A pixel differs when a channel is off by more, of 255.
  double max_differing_percent = 0;  // An image fails when more of its pixels differ.
};

// Counts the pixels of one image that differ from another's.
struct Difference {
  std::uint64_t pixels = 0;
  std::uint64_t differing = 0;
  double largest = 0;  // In any channel, of 255.

  // `error` is the pixel's largest in any channel.
  void add_pixel(double error, const Tolerance& tolerance);
  double percent() const { return pixels == 0 ? 0 : 100.0 * differing / pixels; }
  bool fails(const Tolerance& tolerance) const {
    return percent() > tolerance.max_differing_percent;
  }
  // "120 of 90000 pixels differ (0.133%), by up to 34 of 255"
  std::string text() const;
};

// Of two RGB images of the same size.
Difference compare(std::span<const std::uint8_t> a, std::span<const std::uint8_t> b,
                   const Tolerance& tolerance);

// How `actual` fails to match `expected`; empty if it matches.
std::string describe_difference(const Image& expected, const Image& actual,
                                const Tolerance& tolerance);

// `expected`, dimmed, with the pixels that differ by more than `tolerance` in magenta and those
// that differ by less in blue. Empty if the sizes differ.
Image difference_image(const Image& expected, const Image& actual, int tolerance);

}  // namespace glreel::image
