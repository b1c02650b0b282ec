#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "replayer/software/raster/format.h"

namespace glreel::software::raster {

constexpr int kMaxImageSize = 16384;
constexpr int kMultisampleCount = 4;  // The only sample count beside 1.

struct ImageShape {
  Format format = Format::kRgba8;
  int width = 0;
  int height = 1;  // The layers of a 1D array count as `layers`, not as height.
  int layers = 1;  // Depth slices or array layers; for a cube array, six to a cube.
  int samples = 1;

  bool operator==(const ImageShape&) const = default;
};

// The memory of an image. Row 0 is window y = 0 and texture t = 0. Each sample of each layer is a
// plane of its own. Rows and planes may be padded.
template <typename Byte>
struct BasicPixels {
  Byte* data = nullptr;
  ImageShape shape;
  size_t texel_bytes = 0;
  size_t row_bytes = 0;
  size_t plane_bytes = 0;

  // Does not check its arguments.
  Byte* at(int x, int y, int layer = 0, int sample = 0) const {
    const size_t plane = static_cast<size_t>(layer) * shape.samples + sample;
    return data + plane * plane_bytes + y * row_bytes + x * texel_bytes;
  }
};
using Pixels = BasicPixels<std::byte>;
using ConstPixels = BasicPixels<const std::byte>;

inline ConstPixels read_only(const Pixels& pixels) {
  return {pixels.data, pixels.shape, pixels.texel_bytes, pixels.row_bytes, pixels.plane_bytes};
}

// One mipmap level of a texture (of one face, for a cube), a renderbuffer or a window's buffer.
// Always held by shared_ptr. It starts as all zero bits, and takes memory when it is first used.
// Reach its texels through Device::read and Device::write.
class Image {
 public:
  // Throws Error if a size is negative or the image would take 2 GiB or more.
  explicit Image(const ImageShape& shape);
  // Some layers of the same memory as `other`, counted from its first. Throws Error if the memory
  // does not have them.
  Image(const Image& other, int first_layer, int layers);

  const ImageShape& shape() const { return shape_; }
  size_t bytes() const { return store_->bytes; }  // Of all the memory that it shares.

  // The rest is for devices. This is the memory as it is now, whatever work is queued.
  Pixels pixels();
  // Moves the image to a copy of its memory and returns the old memory, for queued work to finish
  // on.
  std::shared_ptr<std::byte> move_to_copy();

 private:
  struct Store {
    size_t bytes = 0;
    int layers = 0;
    std::shared_ptr<std::byte> memory;
    uint64_t last_read = 0;
    uint64_t last_written = 0;
  };

  ImageShape shape_;
  int first_layer_ = 0;
  std::shared_ptr<Store> store_ = std::make_shared<Store>();

 public:
  uint64_t& last_read = store_->last_read;  // The last scenes that sample from it and draw to it.
  uint64_t& last_written = store_->last_written;
};

}  // namespace glreel::software::raster
