#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "format/gl_api.h"
#include "replayer/software/raster/texture.h"

namespace glreel::software::gl {

// Red, green, blue and alpha; or depth and stencil. A double holds every float, every 32-bit
// integer and every depth value exactly, so one kind of pixel serves all conversions.
using Pixel = std::array<double, 4>;
inline constexpr int kDepthComponent = 0;
inline constexpr int kStencilComponent = 1;

using Swizzles = std::array<raster::Swizzle, 4>;

// From four of the letters r, g, b, a, 0 and 1.
constexpr Swizzles swizzles(const char (&letters)[5]) {
  Swizzles result{};
  for (int i = 0; i < 4; ++i) {
    int value = 0;
    while ("rgba01"[value] != letters[i]) ++value;
    result[i] = static_cast<raster::Swizzle>(value);
  }
  return result;
}

// The effect of applying `first` and then `second`.
Swizzles compose(const Swizzles& first, const Swizzles& second);

struct PixelField {
  uint8_t offset = 0;  // In bits, from the lowest of the first byte.
  uint8_t bits = 0;    // 0 if there is no such field.
  raster::NumberKind kind = raster::NumberKind::kUnorm;

  bool operator==(const PixelField&) const = default;
};

// How a pixel lies in memory, be it the program's memory or an image's.
struct PixelLayout {
  int bytes = 0;
  std::array<PixelField, 4> fields{};
  Swizzles reads = swizzles("rgba");   // For each component, its field ('r' is the first).
  Swizzles writes = swizzles("rgba");  // For each field, its component.
  bool srgb = false;                   // The first three fields are bytes on the sRGB curve.
  bool keeps_other_bits = false;       // Else writing zeroes the bits that are in no field.
  int swapped_bytes = 0;               // The size of the units whose bytes are reversed, or 0.
  std::optional<raster::Format> packed_float;  // The fields are not numbers of their own.

  // Every byte is an unsigned normalised value, so pixels can be mixed byte by byte.
  bool is_plain_bytes() const;

  void decode(const std::byte* from, std::span<Pixel> to) const;
  // Clamps to each field's range and rounds to nearest.
  void encode(std::span<const Pixel> from, std::byte* to) const;
};

// How the components of a base internal format come out of the image that stores it, when they are
// sampled. GL 4.6 compatibility, table 16.1.
Swizzles sampled_components(GLenum base_format);

// The raw values of an image: the sRGB curve is off. Luminance and intensity read as red, as for
// glGetTexImage. A depth-stencil image is seen whole, or as just the half that `base_format` names.
PixelLayout storage_layout(raster::Format storage, GLenum base_format);

}  // namespace glreel::software::gl
