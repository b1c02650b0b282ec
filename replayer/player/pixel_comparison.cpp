#include "replayer/player/pixel_comparison.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>
#include <vector>

#include "format/gl_api.h"
#include "format/registry/packed_types.h"

namespace glreel::player {
namespace {

constexpr std::byte kMark{0x5a};

enum class Encoding { kExact, kUnsigned, kSigned, kFloat };

// A field of a pixel, counted from its least significant bit.
struct Channel {
  int shift;
  int bits;
  Encoding encoding;
};

bool is_integer_format(GLenum format) {
  return (format >= GL_RED_INTEGER && format <= GL_LUMINANCE_ALPHA_INTEGER_EXT) ||
         format == GL_RG_INTEGER || format == GL_STENCIL_INDEX || format == GL_COLOR_INDEX;
}

std::vector<Channel> channels_of(const format::PackedType& packed, Encoding encoding) {
  const GLenum type = packed.type;
  if (type == GL_UNSIGNED_INT_10F_11F_11F_REV || type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV) {
    encoding = Encoding::kFloat;
  }
  std::vector<Channel> channels;
  for (const auto [shift, bits] : std::span(packed.fields, packed.components)) {
    channels.push_back({shift, bits, encoding});
  }
  // Stencil values, and a shared exponent.
  if (packed.components == 2) channels.back().encoding = Encoding::kExact;
  if (type == GL_UNSIGNED_INT_5_9_9_9_REV) channels.push_back({27, 5, Encoding::kExact});
  return channels;
}

// GL 4.6, tables 8.5 to 8.8.
std::vector<Channel> channels_of(GLenum format, GLenum type) {
  const Encoding plain = is_integer_format(format) ? Encoding::kExact : Encoding::kUnsigned;
  if (const auto* packed = format::find_packed_type(type)) return channels_of(*packed, plain);
  Encoding encoding = plain;
  if (type == GL_FLOAT || type == GL_HALF_FLOAT || type == GL_HALF_FLOAT_OES)
    encoding = Encoding::kFloat;
  if (plain != Encoding::kExact && (type == GL_BYTE || type == GL_SHORT || type == GL_INT))
    encoding = Encoding::kSigned;
  const int bits = std::min(8 * format::type_size(type), 32);
  std::vector<Channel> channels;
  for (int shift = 0; shift < format::bits_per_pixel(format, type); shift += bits) {
    channels.push_back({shift, bits, encoding});
  }
  return channels;
}

std::uint32_t field_of(const std::byte* pixel, const Channel& channel) {
  std::uint64_t word = 0;
  std::memcpy(&word, pixel + channel.shift / 8, (channel.shift % 8 + channel.bits + 7) / 8);
  return word >> channel.shift % 8 & ((std::uint64_t{1} << channel.bits) - 1);
}

// Floats of 16, 11 and 10 bits all have a 5-bit exponent; only the first has a sign.
double float_value(std::uint32_t field, int bits) {
  if (bits == 32) return std::bit_cast<float>(field);
  const int mantissa_bits = bits == 16 ? 10 : bits - 5;
  const int exponent = field >> mantissa_bits & 31;
  const int mantissa =
      (field & ((1 << mantissa_bits) - 1)) | (exponent != 0 ? 1 << mantissa_bits : 0);
  const double magnitude = std::ldexp(mantissa, std::max(exponent, 1) - 15 - mantissa_bits);
  return field >> 15 != 0 ? -magnitude : magnitude;
}

// Of 255.
double channel_error(std::uint32_t a, std::uint32_t b, const Channel& channel) {
  if (a == b) return 0;
  const auto largest = static_cast<double>((std::uint64_t{1} << channel.bits) - 1);
  const auto signed_value = [&](std::uint32_t field) {
    return static_cast<double>(static_cast<std::int32_t>(field << (32 - channel.bits)));
  };
  switch (channel.encoding) {
    case Encoding::kUnsigned: return std::abs(static_cast<double>(a) - b) * 255 / largest;
    case Encoding::kSigned: return std::abs(signed_value(a) - signed_value(b)) * 255 / 0x1p31;
    case Encoding::kFloat: {
      const double x = float_value(a, channel.bits);
      const double y = float_value(b, channel.bits);
      if (std::isnan(x) && std::isnan(y)) return 0;
      // Beyond 1, the error is relative.
      const double error = std::abs(x - y) * 255 / std::max({1.0, std::abs(x), std::abs(y)});
      return std::isnan(error) ? 255 : error;
    }
    case Encoding::kExact: break;
  }
  return 255;
}

}  // namespace

void mark_unwritten(format::Bytes recorded, std::span<std::byte> output) {
  std::ranges::transform(recorded.first(std::min(recorded.size(), output.size())), output.begin(),
                         [](std::byte byte) { return byte ^ kMark; });
}

PixelDifference compare_pixels(const format::PackedImage& image, const format::PixelStore& store,
                               format::Bytes recorded, format::Bytes replayed,
                               const image::Tolerance& tolerance) {
  const format::ImageLayout layout = image_layout(image.format, image.type, image.shape, store);
  const int bits = format::bits_per_pixel(image.format, image.type);
  // Bitmaps are compared a whole byte at a time.
  const std::size_t step = std::max(bits / 8, 1);
  const std::size_t row_bytes = bits == 1 ? image.shape.width / 8 : layout.row_bytes;
  const std::vector<Channel> channels = bits == 1 ? std::vector<Channel>{{0, 8, Encoding::kExact}}
                                                  : channels_of(image.format, image.type);
  const auto is_marked = [](std::byte a, std::byte b) { return (a ^ b) == kMark; };

  PixelDifference difference;
  for (std::int64_t row = 0; row < std::int64_t{image.shape.depth} * image.shape.height; ++row) {
    const std::size_t start = layout.first_byte + row / image.shape.height * layout.image_stride +
                              row % image.shape.height * layout.row_stride;
    for (std::size_t at = start; at < start + row_bytes; at += step) {
      const std::byte* a = &recorded[at];
      const std::byte* b = &replayed[at];
      if (std::equal(a, a + step, b, is_marked)) {
        ++difference.unwritten;
        continue;
      }
      double error = 0;
      for (const Channel& each : channels) {
        error = std::max(error, channel_error(field_of(a, each), field_of(b, each), each));
      }
      difference.written.add_pixel(error, tolerance);
    }
  }
  return difference;
}

}  // namespace glreel::player
