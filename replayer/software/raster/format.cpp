#include "replayer/software/raster/format.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "replayer/software/raster/srgb.h"

namespace glreel::software::raster {
namespace {

using enum NumberKind;
using Words = std::array<uint32_t, 4>;

constexpr FormatInfo packed(NumberKind kind, uint8_t bytes, std::array<uint8_t, 4> bits) {
  FormatInfo info{bytes, kind};
  uint8_t offset = 0;
  for (size_t i = 0; i < 4; ++i) {
    if (bits[i] != 0) info.color[i] = {offset, bits[i]};
    offset += bits[i];
  }
  return info;
}

constexpr auto kFormats = [] {
  std::array<FormatInfo, static_cast<size_t>(Format::kCount)> table{};
  const auto at = [&](Format format) { return &table[static_cast<size_t>(format)]; };
  // R, RG, RGBX and RGBA follow each other.
  const auto family = [&](Format first, NumberKind kind, uint8_t bits) {
    const uint8_t bytes = bits / 8;
    at(first)[0] = packed(kind, bytes, {bits});
    at(first)[1] = packed(kind, 2 * bytes, {bits, bits});
    at(first)[2] = packed(kind, 4 * bytes, {bits, bits, bits});
    at(first)[3] = packed(kind, 4 * bytes, {bits, bits, bits, bits});
  };
  family(Format::kR8, kUnorm, 8);
  family(Format::kR16, kUnorm, 16);
  family(Format::kR8Snorm, kSnorm, 8);
  family(Format::kR16Snorm, kSnorm, 16);
  family(Format::kR16Float, kFloat, 16);
  family(Format::kR32Float, kFloat, 32);
  family(Format::kR8Uint, kUint, 8);
  family(Format::kR16Uint, kUint, 16);
  family(Format::kR32Uint, kUint, 32);
  family(Format::kR8Sint, kSint, 8);
  family(Format::kR16Sint, kSint, 16);
  family(Format::kR32Sint, kSint, 32);
  *at(Format::kSrgbx8) = *at(Format::kRgbx8);
  *at(Format::kSrgba8) = *at(Format::kRgba8);
  at(Format::kSrgbx8)->srgb = at(Format::kSrgba8)->srgb = true;
  *at(Format::kR3G3B2) = packed(kUnorm, 1, {3, 3, 2});
  *at(Format::kRgb565) = packed(kUnorm, 2, {5, 6, 5});
  *at(Format::kRgba4) = packed(kUnorm, 2, {4, 4, 4, 4});
  *at(Format::kRgb5A1) = packed(kUnorm, 2, {5, 5, 5, 1});
  *at(Format::kRgb10X2) = packed(kUnorm, 4, {10, 10, 10});
  *at(Format::kRgb10A2) = packed(kUnorm, 4, {10, 10, 10, 2});
  *at(Format::kRgb10A2Uint) = packed(kUint, 4, {10, 10, 10, 2});
  *at(Format::kR11G11B10Float) = packed(kFloat, 4, {11, 11, 10});
  *at(Format::kRgb9E5) = packed(kFloat, 4, {9, 9, 9});
  *at(Format::kDepth16) = {2, kUnorm, {}, {0, 16}};
  *at(Format::kDepth24) = {4, kUnorm, {}, {0, 24}};
  *at(Format::kDepth32Float) = {4, kFloat, {}, {0, 32}};
  *at(Format::kDepth24Stencil8) = {4, kUnorm, {}, {0, 24}, {24, 8}};
  *at(Format::kDepth32FloatStencil8) = {8, kFloat, {}, {0, 32}, {32, 8}};
  *at(Format::kStencil8) = {1, kUint, {}, {}, {0, 8}};
  return table;
}();

Words read_words(const FormatInfo& info, const std::byte* texel) {
  Words words{};
  if (info.bytes == 4) {
    std::memcpy(words.data(), texel, 4);  // The usual size, without a call.
  } else {
    std::memcpy(words.data(), texel, info.bytes);
  }
  return words;
}

uint32_t extract(const Words& words, Field field) {
  return words[field.offset / 32] >> (field.offset % 32) & field.max();
}

void insert(Words& words, Field field, uint32_t value) {
  uint32_t& word = words[field.offset / 32];
  word = (word & ~field.mask()) | (value << (field.offset % 32) & field.mask());
}

// Rounds to nearest even. Finite values become at most `largest`.
uint32_t encode_small_float(float size, int mantissa_bits, uint32_t largest) {
  const uint32_t infinity = 31U << mantissa_bits;
  if (std::isnan(size)) return infinity | 1U << (mantissa_bits - 1);
  if (size <= 0) return 0;
  if (std::isinf(size)) return infinity;
  if (size < 0x1p-14F) return std::lrint(size * static_cast<float>(1 << (14 + mantissa_bits)));
  const int dropped = 23 - mantissa_bits;
  const uint32_t bits = std::bit_cast<uint32_t>(size) - (112U << 23);
  return std::min((bits + (bits >> dropped & 1) + (1U << (dropped - 1)) - 1) >> dropped, largest);
}

// NaN gives 0.
float clamp_number(float value, float low, float high) {
  return std::isnan(value) ? 0 : std::clamp(value, low, high);
}

uint32_t decode_field(NumberKind kind, Field field, uint32_t raw) {
  const int32_t with_sign = static_cast<int32_t>(raw << (32 - field.bits)) >> (32 - field.bits);
  const auto max = static_cast<float>(field.max());
  switch (kind) {
    case kUnorm: return std::bit_cast<uint32_t>(static_cast<float>(raw) / max);
    case kSnorm:
      return std::bit_cast<uint32_t>(
          std::max(static_cast<float>(with_sign) / ((max - 1) / 2), -1.0F));
    case kUint: return raw;
    case kSint: return with_sign;
    case kFloat: break;
  }
  if (field.bits == 32) return raw;
  return std::bit_cast<uint32_t>(field.bits == 16 ? half_to_float(raw)
                                                  : decode_small_float(raw, field.bits - 5));
}

uint32_t encode_field(NumberKind kind, Field field, uint32_t value) {
  const auto number = std::bit_cast<float>(value);
  const auto signed_max = static_cast<int32_t>(field.max() >> 1);
  switch (kind) {
    case kUnorm: return std::lrint(clamp_number(number, 0, 1) * static_cast<float>(field.max()));
    case kSnorm: return std::lrint(clamp_number(number, -1, 1) * static_cast<float>(signed_max));
    case kUint: return std::min(value, field.max());
    case kSint: return std::clamp(static_cast<int32_t>(value), -signed_max - 1, signed_max);
    case kFloat: break;
  }
  if (field.bits == 32) return value;
  if (field.bits == 16) return float_to_half(number);
  return encode_small_float(number, field.bits - 5, (31U << (field.bits - 5)) - 1);
}

// GL 4.6, 8.5.2: three 9-bit mantissas, each worth 2^(exponent - 24).
float shared_exponent_unit(uint32_t exponent) {
  return std::bit_cast<float>((exponent + 103) << 23);
}

uint32_t encode_shared_exponent(Color color) {
  for (float& value : color) value = clamp_number(value, 0, 65408);
  const float largest = std::max({color[0], color[1], color[2]});
  uint32_t exponent = std::max(std::bit_cast<uint32_t>(largest) >> 23, 111U) - 111;
  const auto mantissa = [&](float value) {
    return static_cast<uint32_t>(std::floor(value / shared_exponent_unit(exponent) + 0.5));
  };
  if (mantissa(largest) == 512) ++exponent;
  return mantissa(color[0]) | mantissa(color[1]) << 9 | mantissa(color[2]) << 18 | exponent << 27;
}

void store_field(const FormatInfo& info, Field field, uint32_t raw, std::byte* texel) {
  Words words = read_words(info, texel);
  insert(words, field, raw);
  std::memcpy(texel, words.data(), info.bytes);
}

}  // namespace

const FormatInfo& format_info(Format format) { return kFormats[static_cast<size_t>(format)]; }

Format without_srgb(Format format) {
  if (format == Format::kSrgbx8) return Format::kRgbx8;
  return format == Format::kSrgba8 ? Format::kRgba8 : format;
}

Texel load_texel(Format format, const std::byte* texel) {
  const FormatInfo& info = format_info(format);
  const Words words = read_words(info, texel);
  Texel value{0, 0, 0, info.one()};
  for (size_t i = 0; i < 4 && info.color[i].bits != 0; ++i) {
    const uint32_t raw = extract(words, info.color[i]);
    if (format == Format::kRgb9E5) {
      value[i] =
          std::bit_cast<uint32_t>(static_cast<float>(raw) * shared_exponent_unit(words[0] >> 27));
    } else if (info.srgb && i < 3) {
      value[i] = std::bit_cast<uint32_t>(srgb_to_linear(raw));
    } else {
      value[i] = decode_field(info.kind, info.color[i], raw);
    }
  }
  return value;
}

void store_texel(Format format, const Texel& value, std::byte* texel) {
  const FormatInfo& info = format_info(format);
  Words words{};
  if (format == Format::kRgb9E5) {
    words[0] = encode_shared_exponent(to_color(value));
  } else {
    for (size_t i = 0; i < 4 && info.color[i].bits != 0; ++i) {
      insert(words, info.color[i],
             info.srgb && i < 3 ? linear_to_srgb(std::bit_cast<float>(value[i]))
                                : encode_field(info.kind, info.color[i], value[i]));
    }
    if (const Field padding = info.padding(); padding.bits != 0) {
      insert(words, padding, encode_field(info.kind, padding, info.one()));
    }
  }
  std::memcpy(texel, words.data(), info.bytes);
}

float load_depth(Format format, const std::byte* texel) {
  const FormatInfo& info = format_info(format);
  if (info.depth.bits == 0) return 0;
  const uint32_t raw = extract(read_words(info, texel), info.depth);
  return std::bit_cast<float>(decode_field(info.kind, info.depth, raw));
}

void store_depth(Format format, float depth, std::byte* texel) {
  const FormatInfo& info = format_info(format);
  if (info.depth.bits == 0) return;
  store_field(info, info.depth, encode_field(info.kind, info.depth, std::bit_cast<uint32_t>(depth)),
              texel);
}

uint8_t load_stencil(Format format, const std::byte* texel) {
  const FormatInfo& info = format_info(format);
  return extract(read_words(info, texel), info.stencil);
}

void store_stencil(Format format, uint8_t stencil, std::byte* texel) {
  store_field(format_info(format), format_info(format).stencil, stencil, texel);
}

uint16_t float_to_half(float value) {
  const bool negative = std::signbit(value) && !std::isnan(value);
  return encode_small_float(std::abs(value), 10, 0x7c00) | (negative ? 0x8000 : 0);
}

float srgb_to_linear(uint8_t encoded) { return srgb_tables().decode[encoded]; }

uint8_t linear_to_srgb(float linear) {
  return srgb_tables().encode[std::lrint(clamp_number(linear, 0, 1) * SrgbTables::kSteps)];
}

}  // namespace glreel::software::raster
