#include "replayer/software/gl/formats/pixel_layout.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace glreel::software::gl {
namespace {

using raster::NumberKind;
using raster::Swizzle;

// Pixels are converted a field at a time, in runs that stay in the cache, so that what kind of
// field it is has to be decided only once for each run.
constexpr size_t kRunPixels = 128;

// Some pixels' bytes as little-endian words. No field crosses from one word to the next.
class WordRun {
 public:
  WordRun(const PixelLayout& layout, size_t count)
      : layout_(layout), count_(count), words_per_pixel_((layout.bytes + 3) / 4) {}

  void clear() { std::fill_n(words_, count_ * words_per_pixel_, 0); }

  void load(const std::byte* from) {
    if (layout_.bytes % 4 == 0) {
      std::memcpy(words_, from, count_ * layout_.bytes);
      return;
    }
    clear();
    for (int byte = 0; byte < layout_.bytes; ++byte) {
      for (size_t i = 0; i < count_; ++i) pixel(i)[byte] = from[i * layout_.bytes + byte];
    }
  }

  void store(std::byte* to) {
    if (layout_.bytes % 4 == 0) {
      std::memcpy(to, words_, count_ * layout_.bytes);
      return;
    }
    for (int byte = 0; byte < layout_.bytes; ++byte) {
      for (size_t i = 0; i < count_; ++i) to[i * layout_.bytes + byte] = pixel(i)[byte];
    }
  }

  void swap_bytes() {
    if (layout_.swapped_bytes <= 1) return;
    for (uint32_t& word : std::span(words_, count_ * words_per_pixel_)) {
      word = (word & 0x00ff00ff) << 8 | (word >> 8 & 0x00ff00ff);
      if (layout_.swapped_bytes == 4) word = std::rotl(word, 16);
    }
  }

  std::byte* pixel(size_t i) { return reinterpret_cast<std::byte*>(words_ + i * words_per_pixel_); }

  template <typename ValueOf>
  void read(PixelField field, Pixel* to, int component, ValueOf value_of) const {
    const uint32_t* word = words_ + field.offset / 32;
    for (size_t i = 0; i < count_; ++i, word += words_per_pixel_) {
      to[i][component] = value_of(*word >> (field.offset % 32) & mask_of(field));
    }
  }

  // `bits_of` takes the number of a pixel.
  template <typename BitsOf>
  void write(PixelField field, BitsOf bits_of) {
    const uint32_t mask = mask_of(field) << (field.offset % 32);
    uint32_t* word = words_ + field.offset / 32;
    for (size_t i = 0; i < count_; ++i, word += words_per_pixel_) {
      *word = (*word & ~mask) | (bits_of(i) << (field.offset % 32) & mask);
    }
  }

  static uint32_t mask_of(PixelField field) { return ~0U >> (32 - field.bits); }

 private:
  const PixelLayout& layout_;
  size_t count_;
  size_t words_per_pixel_;
  uint32_t words_[4 * kRunPixels];
};

// Calls `use` with the function that gives the value of a field's bits.
template <typename Use>
void with_decoding(PixelField field, bool srgb, Use use) {
  const double highest = WordRun::mask_of(field);
  const double highest_signed = WordRun::mask_of(field) >> 1;
  const auto with_sign = [unused = 32 - field.bits](uint32_t raw) {
    return static_cast<int32_t>(raw << unused) >> unused;
  };
  if (srgb) return use([](uint32_t raw) { return raster::srgb_to_linear(raw); });
  switch (field.kind) {
    case NumberKind::kUnorm: return use([=](uint32_t raw) { return raw / highest; });
    case NumberKind::kSnorm:
      return use([=](uint32_t raw) { return std::max(with_sign(raw) / highest_signed, -1.0); });
    case NumberKind::kUint: return use([](uint32_t raw) { return raw; });
    case NumberKind::kSint: return use(with_sign);
    case NumberKind::kFloat: break;
  }
  if (field.bits == 16) return use([](uint32_t raw) { return raster::half_to_float(raw); });
  use([](uint32_t raw) { return std::bit_cast<float>(raw); });
}

// Calls `use` with the function that gives a field's bits for a value.
template <typename Use>
void with_encoding(PixelField field, bool srgb, Use use) {
  // Not-a-number becomes the lowest value. Adding 1.5 * 2^52 leaves no room for a fraction, so the
  // addition itself rounds to nearest, ties to even.
  const auto use_integers = [&](double scale, double lowest, double highest) {
    use([=](double value) {
      const double clamped = std::min(highest, std::max(lowest, value * scale));
      return static_cast<uint32_t>(std::bit_cast<uint64_t>(clamped + 0x1.8p52));
    });
  };
  const double highest = WordRun::mask_of(field);
  const double highest_signed = WordRun::mask_of(field) >> 1;
  if (srgb) return use([](float value) -> uint32_t { return raster::linear_to_srgb(value); });
  switch (field.kind) {
    case NumberKind::kUnorm: return use_integers(highest, 0, highest);
    case NumberKind::kSnorm: return use_integers(highest_signed, -highest_signed, highest_signed);
    case NumberKind::kUint: return use_integers(1, 0, highest);
    case NumberKind::kSint: return use_integers(1, -highest_signed - 1, highest_signed);
    case NumberKind::kFloat: break;
  }
  if (field.bits == 16) {
    return use([](float value) -> uint32_t { return raster::float_to_half(value); });
  }
  use([](float value) { return std::bit_cast<uint32_t>(value); });
}

double pick(const Pixel& pixel, Swizzle choice) {
  if (choice < Swizzle::kZero) return pixel[static_cast<int>(choice)];
  return choice == Swizzle::kZero ? 0 : 1;
}

void decode_run(const PixelLayout& layout, WordRun& words, std::span<Pixel> to) {
  if (layout.packed_float) {
    for (size_t i = 0; i < to.size(); ++i) {
      const raster::Color color =
          raster::to_color(raster::load_texel(*layout.packed_float, words.pixel(i)));
      for (int c = 0; c < 4; ++c)
        to[i][c] = pick({color[0], color[1], color[2], 1}, layout.reads[c]);
    }
    return;
  }
  for (int c = 0; c < 4; ++c) {
    const auto index = static_cast<size_t>(layout.reads[c]);
    if (layout.reads[c] >= Swizzle::kZero || layout.fields[index].bits == 0) {
      const double constant = pick({0, 0, 0, 1}, layout.reads[c]);
      for (Pixel& pixel : to) pixel[c] = constant;
      continue;
    }
    const PixelField field = layout.fields[index];
    with_decoding(field, layout.srgb && index < 3,
                  [&](auto value_of) { words.read(field, to.data(), c, value_of); });
  }
}

void encode_run(const PixelLayout& layout, std::span<const Pixel> from, WordRun& words) {
  if (layout.packed_float) {
    for (size_t i = 0; i < from.size(); ++i) {
      raster::Color color{0, 0, 0, 1};
      for (int c = 0; c < 3; ++c) color[c] = static_cast<float>(pick(from[i], layout.writes[c]));
      raster::store_texel(*layout.packed_float, raster::to_texel(color), words.pixel(i));
    }
    return;
  }
  for (size_t index = 0; index < 4; ++index) {
    const PixelField field = layout.fields[index];
    const Swizzle source = layout.writes[index];
    if (field.bits == 0) continue;
    with_encoding(field, layout.srgb && index < 3, [&](auto bits_of) {
      words.write(field, [&](size_t i) { return bits_of(pick(from[i], source)); });
    });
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
  for (size_t first = 0; first < to.size(); first += kRunPixels) {
    const std::span<Pixel> run = to.subspan(first, std::min(kRunPixels, to.size() - first));
    WordRun words(*this, run.size());
    words.load(from + first * bytes);
    words.swap_bytes();
    decode_run(*this, words, run);
  }
}

void PixelLayout::encode(std::span<const Pixel> from, std::byte* to) const {
  for (size_t first = 0; first < from.size(); first += kRunPixels) {
    const auto run = from.subspan(first, std::min(kRunPixels, from.size() - first));
    WordRun words(*this, run.size());
    if (keeps_other_bits) {
      words.load(to + first * bytes);
    } else {
      words.clear();
    }
    encode_run(*this, run, words);
    words.swap_bytes();
    words.store(to + first * bytes);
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
