#include "replayer/software/gl/formats/pixel_box.h"

#include <algorithm>
#include <cstring>
#include <optional>

namespace glreel::software::gl {
namespace {

// A conversion that only moves whole bytes about, as nearly all that games ask for do. Byte i of a
// result is (source byte origin[i] & keep[i]) | constant[i].
struct ByteShuffle {
  int from_bytes = 0;
  int to_bytes = 0;
  std::array<uint8_t, 16> origin{};
  std::array<uint8_t, 16> keep{};
  std::array<uint8_t, 16> constant{};

  bool stays_in_place() const {
    for (int i = 0; i < to_bytes; ++i) {
      if (keep[i] != 0 && origin[i] != i) return false;
    }
    return true;
  }
  bool is_copy() const {
    return from_bytes == to_bytes && stays_in_place() &&
           std::count(keep.begin(), keep.end(), 0xff) == to_bytes;
  }
};

std::optional<ByteShuffle> plan_shuffle(const PixelLayout& from, const PixelLayout& to) {
  if (from.swapped_bytes > 1 || to.swapped_bytes > 1 || from.srgb != to.srgb) return std::nullopt;
  if (from.packed_float || to.packed_float) return std::nullopt;
  ByteShuffle shuffle{from.bytes, to.bytes};
  Pixel zero_in_from;
  const std::byte zeros[16] = {};
  from.decode(zeros, {&zero_in_from, 1});
  to.encode({&zero_in_from, 1}, reinterpret_cast<std::byte*>(shuffle.constant.data()));

  const Swizzles sources = compose(from.reads, to.writes);
  int bits_written = 0;
  for (int i = 0; i < 4; ++i) {
    const PixelField& target = to.fields[i];
    bits_written += target.bits;
    if (target.bits == 0 || sources[i] >= raster::Swizzle::kZero) continue;
    const PixelField& source = from.fields[static_cast<int>(sources[i])];
    if (source.bits != target.bits || source.kind != target.kind) return std::nullopt;
    if ((source.offset | target.offset | target.bits) % 8 != 0) return std::nullopt;
    for (int byte = 0; byte < target.bits / 8; ++byte) {
      shuffle.origin[target.offset / 8 + byte] = source.offset / 8 + byte;
      shuffle.keep[target.offset / 8 + byte] = 0xff;
    }
  }
  if (to.keeps_other_bits && bits_written < 8 * to.bytes) return std::nullopt;
  return shuffle;
}

// Four-byte results are put together in a register.
void shuffle_to_words(const ByteShuffle& shuffle, const uint8_t* from, uint8_t* to, int count) {
  uint32_t keep = 0;
  uint32_t constant = 0;
  std::memcpy(&keep, shuffle.keep.data(), 4);
  std::memcpy(&constant, shuffle.constant.data(), 4);
  const int step = shuffle.from_bytes;
  const auto put = [&](uint32_t word) {
    word = (word & keep) | constant;
    std::memcpy(to, &word, 4);
    from += step;
    to += 4;
  };
  if (step >= 3 && shuffle.stays_in_place()) {
    // Loading a word of 3-byte pixels reaches into the next one, so the last is left for below.
    for (; count > 1; --count) {
      uint32_t word = 0;
      std::memcpy(&word, from, 4);
      put(word);
    }
  }
  const std::array<uint8_t, 16> origin = shuffle.origin;
  for (; count > 0; --count) {
    put(from[origin[0]] | from[origin[1]] << 8 | from[origin[2]] << 16 |
        static_cast<uint32_t>(from[origin[3]]) << 24);
  }
}

void shuffle_row(const ByteShuffle& plan, const std::byte* source, std::byte* target, int count) {
  const auto* from = reinterpret_cast<const uint8_t*>(source);
  auto* to = reinterpret_cast<uint8_t*>(target);
  if (plan.to_bytes == 4) return shuffle_to_words(plan, from, to, count);
  const ByteShuffle shuffle = plan;  // a local, which stores through `to` cannot change
  for (int i = 0; i < shuffle.to_bytes; ++i) {
    for (int x = 0; x < count; ++x) {
      const uint8_t byte = from[x * shuffle.from_bytes + shuffle.origin[i]];
      to[x * shuffle.to_bytes + i] = (byte & shuffle.keep[i]) | shuffle.constant[i];
    }
  }
}

}  // namespace

PixelScratch::PixelScratch(const PixelLayout& layout, Extent size)
    : memory_(static_cast<size_t>(layout.bytes) * size.width * size.height * size.depth),
      box_(PixelBox::packed(memory_.data(), layout, size)) {}

void convert_pixels(const ConstPixelBox& from, const PixelBox& to, const PixelStep& step) {
  if (to.size.empty()) return;
  const int width = to.size.width;
  const std::optional<ByteShuffle> shuffle =
      step ? std::nullopt : plan_shuffle(from.layout, to.layout);
  if (shuffle && shuffle->is_copy()) return copy_pixels(from, to);
  std::vector<Pixel> row(shuffle ? 0 : width);
  for (int z = 0; z < to.size.depth; ++z) {
    for (int y = 0; y < to.size.height; ++y) {
      if (shuffle) {
        shuffle_row(*shuffle, from.at(0, y, z), to.at(0, y, z), width);
      } else {
        from.layout.decode(from.at(0, y, z), row);
        if (step) step(row);
        to.layout.encode(row, to.at(0, y, z));
      }
    }
  }
}

void copy_pixels(const ConstPixelBox& from, const PixelBox& to) {
  const size_t row_bytes = static_cast<size_t>(to.size.width) * to.layout.bytes;
  for (int z = 0; z < to.size.depth; ++z) {
    for (int y = 0; y < to.size.height; ++y) {
      std::memmove(to.at(0, y, z), from.at(0, y, z), row_bytes);
    }
  }
}

void fill_pixels(const Pixel& value, const PixelBox& to) {
  std::byte pixel[16] = {};
  to.layout.encode({&value, 1}, pixel);
  for (int z = 0; z < to.size.depth; ++z) {
    for (int y = 0; y < to.size.height; ++y) {
      for (int x = 0; x < to.size.width; ++x) std::memcpy(to.at(x, y, z), pixel, to.layout.bytes);
    }
  }
}

}  // namespace glreel::software::gl
