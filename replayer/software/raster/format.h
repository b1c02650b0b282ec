#pragma once

// How texels are stored. A texel is 1, 2, 4, 8 or 16 little-endian bytes, so three-component
// formats carry padding (X). Luminance, intensity and alpha are swizzles of these (see texture.h),
// and compressed images are decoded before they get here.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace glreel::software::raster {

// Components are named from the lowest bits up. kRgba8 and kRgbx8 are the fastest to sample and to
// draw to.
// clang-format off
enum class Format : uint8_t {
  kR8, kRg8, kRgbx8, kRgba8, kSrgbx8, kSrgba8,
  kR16, kRg16, kRgbx16, kRgba16,
  kR8Snorm, kRg8Snorm, kRgbx8Snorm, kRgba8Snorm,
  kR16Snorm, kRg16Snorm, kRgbx16Snorm, kRgba16Snorm,
  kR16Float, kRg16Float, kRgbx16Float, kRgba16Float,
  kR32Float, kRg32Float, kRgbx32Float, kRgba32Float,
  kR8Uint, kRg8Uint, kRgbx8Uint, kRgba8Uint,
  kR16Uint, kRg16Uint, kRgbx16Uint, kRgba16Uint,
  kR32Uint, kRg32Uint, kRgbx32Uint, kRgba32Uint,
  kR8Sint, kRg8Sint, kRgbx8Sint, kRgba8Sint,
  kR16Sint, kRg16Sint, kRgbx16Sint, kRgba16Sint,
  kR32Sint, kRg32Sint, kRgbx32Sint, kRgba32Sint,
  kR3G3B2, kRgb565, kRgba4, kRgb5A1, kRgb10X2, kRgb10A2, kRgb10A2Uint, kR11G11B10Float, kRgb9E5,
  kDepth16, kDepth24, kDepth32Float, kDepth24Stencil8, kDepth32FloatStencil8, kStencil8,
  kCount,
};
// clang-format on

enum class NumberKind : uint8_t { kUnorm, kSnorm, kFloat, kUint, kSint };

// A run of bits in a texel. It never crosses a 32-bit word; `bits` is 0 if it is absent.
struct Field {
  uint8_t offset = 0;
  uint8_t bits = 0;

  uint32_t max() const { return static_cast<uint32_t>((uint64_t{1} << bits) - 1); }
  uint32_t mask() const { return max() << (offset % 32); }  // Within its word.
};

struct FormatInfo {
  uint8_t bytes = 0;
  NumberKind kind = NumberKind::kUnorm;  // Of the colour components, or of depth.
  std::array<Field, 4> color{};
  Field depth;
  Field stencil;
  bool srgb = false;

  bool is_integer() const { return kind == NumberKind::kUint || kind == NumberKind::kSint; }
  uint32_t one() const { return is_integer() ? 1 : std::bit_cast<uint32_t>(1.0F); }
  // The X of a three-component format.
  Field padding() const {
    if (color[2].bits == 0 || color[3].bits != 0 || color[2].bits == 9) return {};
    const auto end = static_cast<uint8_t>(color[2].offset + color[2].bits);
    return {end, static_cast<uint8_t>(8 * bytes - end)};
  }
};

const FormatInfo& format_info(Format format);
// The format with the same bits and no sRGB curve: the argument itself, unless it is sRGB.
Format without_srgb(Format format);

// RGBA as raw 32-bit words: integers for integer formats, otherwise the bits of floats.
using Texel = std::array<uint32_t, 4>;
using Color = std::array<float, 4>;
inline Texel to_texel(const Color& color) { return std::bit_cast<Texel>(color); }
inline Color to_color(const Texel& texel) { return std::bit_cast<Color>(texel); }

// Absent components load as (0, 0, 0, 1). Stores clamp to the format's range, round to nearest and
// write 1 to padding. Both apply the sRGB curve; pass without_srgb(format) to move the raw values.
Texel load_texel(Format format, const std::byte* texel);
void store_texel(Format format, const Texel& value, std::byte* texel);

// Each store leaves the other half of a depth-stencil texel alone.
float load_depth(Format format, const std::byte* texel);
void store_depth(Format format, float depth, std::byte* texel);
uint8_t load_stencil(Format format, const std::byte* texel);
void store_stencil(Format format, uint8_t stencil, std::byte* texel);

// Floats with a five-bit exponent and no sign.
inline float decode_small_float(uint32_t bits, int mantissa_bits) {
  const uint32_t shifted = bits << (23 - mantissa_bits);
  if (shifted >= 31U << 23) return std::bit_cast<float>(shifted | 0x7f800000);
  return std::bit_cast<float>(shifted) * 0x1p112F;
}

inline float half_to_float(uint16_t half) {
  const auto size = std::bit_cast<uint32_t>(decode_small_float(half & 0x7fff, 10));
  return std::bit_cast<float>(size | (half & 0x8000U) << 16);
}

uint16_t float_to_half(float value);
float srgb_to_linear(uint8_t encoded);
uint8_t linear_to_srgb(float linear);

}  // namespace glreel::software::raster
