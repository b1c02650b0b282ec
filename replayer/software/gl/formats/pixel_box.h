#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "replayer/software/gl/formats/pixel_layout.h"

namespace glreel::software::gl {

struct Offset {
  int x = 0, y = 0, z = 0;
};

struct Extent {
  int width = 0, height = 1, depth = 1;

  bool empty() const { return width <= 0 || height <= 0 || depth <= 0; }
  bool negative() const { return width < 0 || height < 0 || depth < 0; }
  bool operator==(const Extent&) const = default;
};

// A box of pixels in memory that someone else owns.
template <typename Byte>
struct BasicPixelBox {
  Byte* data = nullptr;
  PixelLayout layout;
  Extent size;
  ptrdiff_t row_stride = 0;
  ptrdiff_t image_stride = 0;

  static BasicPixelBox packed(Byte* data, const PixelLayout& layout, Extent size) {
    const ptrdiff_t row = static_cast<ptrdiff_t>(size.width) * layout.bytes;
    return {data, layout, size, row, row * size.height};
  }

  Byte* at(int x, int y, int z = 0) const {
    return data + z * image_stride + y * row_stride + static_cast<ptrdiff_t>(x) * layout.bytes;
  }
  // The caller keeps the part inside the box.
  BasicPixelBox part(Offset from, Extent extent) const {
    return {at(from.x, from.y, from.z), layout, extent, row_stride, image_stride};
  }
  BasicPixelBox<const Byte> constant() const {
    return {data, layout, size, row_stride, image_stride};
  }
};
using PixelBox = BasicPixelBox<std::byte>;
using ConstPixelBox = BasicPixelBox<const std::byte>;

// Tightly packed pixels with memory of their own, all zero bits at first.
class PixelScratch {
 public:
  PixelScratch(const PixelLayout& layout, Extent size);
  PixelScratch(PixelScratch&&) = default;

  const PixelBox& box() const { return box_; }

 private:
  std::vector<std::byte> memory_;
  PixelBox box_;
};

// Changes pixels on their way from one layout to another. Empty if there is nothing to change.
using PixelStep = std::function<void(std::span<Pixel>)>;

// Fills `to` from the same-sized corner of `from`. They must not overlap.
void convert_pixels(const ConstPixelBox& from, const PixelBox& to, const PixelStep& step = {});

// The same without any conversion, for pixels of one size.
void copy_pixels(const ConstPixelBox& from, const PixelBox& to);

// Sets every pixel of `to`, including any bits that are in none of its fields.
void fill_pixels(const Pixel& value, const PixelBox& to);

}  // namespace glreel::software::gl
