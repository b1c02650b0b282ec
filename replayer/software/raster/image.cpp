#include "replayer/software/raster/image.h"

#include <cstdlib>
#include <cstring>
#include <string>
#include <utility>

#include "format/base/error.h"
#include "replayer/software/raster/zeroed_memory.h"

namespace glreel::software::raster {
namespace {

// Samplers load a texel together with its right neighbour, also the last one.
constexpr size_t kSlackBytes = 32;

// Tiles are moved in blocks of 4x4 texels, so planes hold whole blocks.
size_t whole_blocks(int size) { return (static_cast<size_t>(size) + 3) / 4 * 4; }

Pixels lay_out(const ImageShape& shape) {
  Pixels pixels{nullptr, shape, format_info(shape.format).bytes};
  pixels.row_bytes = whole_blocks(shape.width) * pixels.texel_bytes;
  pixels.plane_bytes = pixels.row_bytes * whole_blocks(shape.height);
  return pixels;
}

std::string describe(const ImageShape& shape) {
  return "an image of " + std::to_string(shape.width) + " x " + std::to_string(shape.height) +
         " x " + std::to_string(shape.layers) + " texels";
}

std::shared_ptr<std::byte> checked(std::shared_ptr<std::byte> memory, const ImageShape& shape) {
  if (!memory) throw Error("there is no memory for " + describe(shape));
  return memory;
}

}  // namespace

Image::Image(const ImageShape& shape) : shape_(shape) {
  store_->bytes = lay_out(shape).plane_bytes * shape.layers * shape.samples + kSlackBytes;
  store_->layers = shape.layers;
  const auto fits = [](int size) { return size >= 0 && size <= kMaxImageSize; };
  if (!fits(shape.width) || !fits(shape.height) || !fits(shape.layers) ||
      (shape.samples != 1 && shape.samples != kMultisampleCount) || bytes() >= size_t{1} << 31) {
    throw Error(describe(shape) +
                " is beyond the software renderer's limits (16384 a side, 2 GiB)");
  }
}

Image::Image(const Image& other, int first_layer, int layers)
    : shape_(other.shape_), first_layer_(other.first_layer_ + first_layer), store_(other.store_) {
  shape_.layers = layers;
  if (first_layer < 0 || layers < 0 || layers > store_->layers - first_layer_) {
    throw Error(describe(shape_) + " does not fit in the image that it is a view of");
  }
}

Pixels Image::pixels() {
  if (!store_->memory) store_->memory = checked(allocate_zeroed(bytes()), shape_);
  Pixels pixels = lay_out(shape_);
  pixels.data = store_->memory.get() + pixels.plane_bytes * shape_.samples * first_layer_;
  return pixels;
}

std::shared_ptr<std::byte> Image::move_to_copy() {
  // Copies come and go with every frame, and the heap reuses their memory.
  std::shared_ptr<std::byte> copy =
      checked({static_cast<std::byte*>(std::malloc(bytes())), std::free}, shape_);
  if (!store_->memory) pixels();
  std::memcpy(copy.get(), store_->memory.get(), bytes());
  return std::exchange(store_->memory, std::move(copy));
}

}  // namespace glreel::software::raster
