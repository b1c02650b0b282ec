#include "replayer/software/gl/formats/pixel_layout.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace glreel::software::gl {
namespace {

using raster::NumberKind;
using raster::Swizzle;

constexpr int kMaxPixelBytes = 16;

// A pixel's bytes as little-endian words. No field crosses from one word to the next.
using PixelWords = std::array<uint32_t, kMaxPixelBytes / 4>;

void reverse_units(PixelWords& words, int unit) {
  for (uint32_t& word : words) {
    word = (word & 0x00ff00ff) << 8 | (word >> 8 & 0x00ff00ff);
    if (unit == 4) word = std::rotl(word, 16);
  }
}

uint32_t field_mask(const PixelField& field) { return ~0U >> (32 - field.bits); }

double field_value(const PixelField& field, uint32_t raw) {
  const uint32_t mask = field_mask(field);
  const int32_t with_sign = static_cast<int32_t>(raw << (32 - field.bits)) >> (32 - field.bits);
  switch (field.kind) {
    case NumberKind::kUnorm: return static_cast<double>(raw) / mask;
    case NumberKind::kSnorm: return std::max(static_cast<double>(with_sign) / (mask >> 1), -1.0);
    case NumberKind::kUint: return raw;
    case NumberKind::kSint: return with_sign;
    case NumberKind::kFloat: break;
  }
  return field.bits == 16 ? raster::half_to_float(raw) : std::bit_cast<float>(raw);
}

// Not-a-number becomes the lowest value. Adding 1.5 * 2^52 leaves no room for a fraction, so the
// addition itself rounds to nearest, ties to even.
uint32_t clamp_and_round(double value, double lowest, double highest) {
  const double clamped = value >= lowest ? std::min(value, highest) : lowest;
  return static_cast<uint32_t>(std::bit_cast<uint64_t>(clamped + 0x1.8p52));
}

uint32_t field_bits(const PixelField& field, double value) {
  const double highest = field_mask(field);
  const double highest_signed = field_mask(field) >> 1;
  switch (field.kind) {
    case NumberKind::kUnorm: return clamp_and_round(value * highest, 0, highest);
    case NumberKind::kSnorm:
      return clamp_and_round(value * highest_signed, -highest_signed, highest_signed);
    case NumberKind::kUint: return clamp_and_round(value, 0, highest);
    case NumberKind::kSint: return clamp_and_round(value, -highest_signed - 1, highest_signed);
    case NumberKind::kFloat: break;
  }
  const auto single = static_cast<float>(value);
  return field.bits == 16 ? raster::float_to_half(single) : std::bit_cast<uint32_t>(single);
}

Pixel swizzled(const Pixel& pixel, const Swizzles& order) {
  const double choices[6] = {pixel[0], pixel[1], pixel[2], pixel[3], 0, 1};
  const auto pick = [&](int i) { return choices[static_cast<int>(order[i])]; };
  return {pick(0), pick(1), pick(2), pick(3)};
}

Pixel fields_of(const PixelLayout& layout, const PixelWords& words) {
  if (layout.packed_float) {
    const auto* bytes = reinterpret_cast<const std::byte*>(words.data());
    const raster::Color color = raster::to_color(raster::load_texel(*layout.packed_float, bytes));
    return {color[0], color[1], color[2], 1};
  }
  Pixel values{0, 0, 0, 1};
  for (int i = 0; i < 4; ++i) {
    const PixelField& field = layout.fields[i];
    if (field.bits == 0) continue;
    const uint32_t raw = words[field.offset / 32] >> (field.offset % 32) & field_mask(field);
    values[i] = layout.srgb && i < 3 ? raster::srgb_to_linear(raw) : field_value(field, raw);
  }
  return values;
}

void set_fields(const PixelLayout& layout, const Pixel& values, PixelWords& words) {
  if (layout.packed_float) {
    const raster::Color color{static_cast<float>(values[0]), static_cast<float>(values[1]),
                              static_cast<float>(values[2]), 1};
    raster::store_texel(*layout.packed_float, raster::to_texel(color),
                        reinterpret_cast<std::byte*>(words.data()));
    return;
  }
  for (int i = 0; i < 4; ++i) {
    const PixelField& field = layout.fields[i];
    if (field.bits == 0) continue;
    const uint32_t raw = layout.srgb && i < 3
                             ? raster::linear_to_srgb(static_cast<float>(values[i]))
                             : field_bits(field, values[i]);
    const uint32_t mask = field_mask(field) << (field.offset % 32);
    uint32_t& word = words[field.offset / 32];
    word = (word & ~mask) | (raw << (field.offset % 32) & mask);
  }
}

PixelLayout depth_stencil_layout(const raster::FormatInfo& info, GLenum base_format) {
  PixelLayout layout{info.bytes};
  if (base_format != GL_STENCIL_INDEX) {
    layout.fields[kDepthComponent] = {info.depth.offset, info.depth.bits, info.kind};
  }
  if (base_format != GL_DEPTH_COMPONENT) {
    layout.fields[kStencilComponent] = {info.stencil.offset, info.stencil.bits, NumberKind::kUint};
  }
  layout.keeps_other_bits = true;
  return layout;
}

}  // namespace

Swizzles compose(const Swizzles& first, const Swizzles& second) {
  Swizzles result = second;
  for (Swizzle& choice : result) {
    if (choice < Swizzle::kZero) choice = first[static_cast<int>(choice)];
  }
  return result;
}

bool PixelLayout::is_plain_bytes() const {
  return !srgb && std::all_of(fields.begin(), fields.end(), [](const PixelField& field) {
    return field.bits == 0 || (field.bits == 8 && field.kind == NumberKind::kUnorm);
  });
}

void PixelLayout::decode(const std::byte* from, std::span<Pixel> to) const {
  for (Pixel& pixel : to) {
    PixelWords words{};
    std::memcpy(words.data(), from, bytes);
    if (swapped_bytes > 1) reverse_units(words, swapped_bytes);
    pixel = swizzled(fields_of(*this, words), reads);
    from += bytes;
  }
}

void PixelLayout::encode(std::span<const Pixel> from, std::byte* to) const {
  for (const Pixel& pixel : from) {
    PixelWords words{};
    if (keeps_other_bits) std::memcpy(words.data(), to, bytes);
    set_fields(*this, swizzled(pixel, writes), words);
    if (swapped_bytes > 1) reverse_units(words, swapped_bytes);
    std::memcpy(to, words.data(), bytes);
    to += bytes;
  }
}

Swizzles sampled_components(GLenum base_format) {
  switch (base_format) {
    case GL_ALPHA: return swizzles("000a");
    case GL_LUMINANCE: return swizzles("rrr1");
    case GL_LUMINANCE_ALPHA: return swizzles("rrra");
    case GL_INTENSITY: return swizzles("rrrr");
    case GL_RED: return swizzles("r001");
    case GL_RG: return swizzles("rg01");
    case GL_RGB: return swizzles("rgb1");
    default: return swizzles("rgba");
  }
}

PixelLayout storage_layout(raster::Format storage, GLenum base_format) {
  const raster::FormatInfo& info = raster::format_info(storage);
  if (info.depth.bits + info.stencil.bits > 0) return depth_stencil_layout(info, base_format);
  PixelLayout layout{info.bytes};
  for (int i = 0; i < 4; ++i)
    layout.fields[i] = {info.color[i].offset, info.color[i].bits, info.kind};
  if (storage == raster::Format::kR11G11B10Float || storage == raster::Format::kRgb9E5) {
    layout.packed_float = storage;
  }
  // Padding is written like an alpha of one, which makes whole texels of the fast paths.
  if (const raster::Field padding = info.padding(); padding.bits > 0) {
    layout.fields[3] = {padding.offset, padding.bits, info.kind};
  }
  layout.writes = sampled_components(base_format);
  layout.reads = layout.writes;
  if (base_format == GL_LUMINANCE || base_format == GL_INTENSITY) layout.reads = swizzles("r001");
  if (base_format == GL_LUMINANCE_ALPHA) layout.reads = swizzles("r00a");
  return layout;
}

}  // namespace glreel::software::gl
