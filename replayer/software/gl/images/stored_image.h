#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "replayer/software/gl/formats/internal_format.h"
#include "replayer/software/gl/formats/pixel_box.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

// What the program said of an image. Sizes are GL's: the layers of a 1D array are its height.
struct ImageDescription {
  const InternalFormat* format = nullptr;  // Null if there is no image.
  Extent size{0, 0, 0};
  int samples = 0;  // 0, or raster::kMultisampleCount.
  bool fixed_sample_locations = true;
  bool rows_are_layers = false;

  // Too large an image is GL_OUT_OF_MEMORY.
  bool fits_in_memory() const;
  bool contains(Offset offset, Extent extent) const;
};

// One level of one face of a texture, a renderbuffer's image, or a buffer of a window.
struct StoredImage : ImageDescription {
  std::shared_ptr<raster::Image> texels;  // Null if the image is empty. Never changes its shape.
  // Of a compressed image, beside the decoded texels. Empty until it is used.
  std::shared_ptr<std::vector<std::byte>> blocks;
  int first_block_layer = 0;

  StoredImage() = default;
  // The description must fit in memory. The texels start as zeros.
  explicit StoredImage(const ImageDescription& description);

  // Some layers of this image's memory, which may reach beyond its own. They share the texels.
  StoredImage view(int first_layer, int layers) const;

  int planes() const { return samples > 0 ? samples : 1; }
  // Good until the next draw, clear or write(). They need `texels`.
  ConstPixelBox read(raster::Device& device, int sample = 0) const;
  PixelBox write(raster::Device& device, int sample = 0) const;
};

// The part of `rect` that is also in `bounds`; empty if there is none. Does not overflow.
raster::Rect intersect(const raster::Rect& rect, const raster::Rect& bounds);

// One layer of an image, as a framebuffer sees it.
struct ImageLayer {
  const StoredImage* image = nullptr;
  int layer = 0;

  explicit operator bool() const { return image != nullptr; }
  const InternalFormat& format() const { return *image->format; }
  raster::Rect bounds() const;
  // `rect` must lie within the bounds.
  ConstPixelBox read(raster::Device& device, const raster::Rect& rect, int sample = 0) const;
  PixelBox write(raster::Device& device, const raster::Rect& rect, int sample = 0) const;
};

// A rectangle of a layer with one value for each pixel: colour samples are averaged, and the first
// stands for all others where they are integers, depths or stencil values.
class ResolvedPixels {
 public:
  // With `linear`, sRGB samples are averaged as light and the box applies the curve.
  ResolvedPixels(raster::Device& device, const ImageLayer& layer, const raster::Rect& rect,
                 bool linear = false);

  // Pixels that have only one value already.
  explicit ResolvedPixels(const ConstPixelBox& pixels) : box(pixels) {}

  // Moves the pixels to memory of their own, so that their image can be written.
  void detach();

  ConstPixelBox box;

 private:
  std::optional<PixelScratch> scratch_;
};

}  // namespace glreel::software::gl
