#pragma once

// Images in the program's memory or in pixel buffers. GL 4.6, 8.4.1, 8.4.4 and 18.2.9.

#include <optional>

#include "format/registry/pixel_size.h"
#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/formats/client_format.h"
#include "replayer/software/gl/formats/pixel_box.h"

namespace glreel::software::gl {

struct PixelStoreState {
  format::PixelStore pack;
  format::PixelStore unpack;
};

// The arguments with which a call describes its image.
struct ClientImage {
  ClientFormat format;  // Must have passed its check().
  int dimensions = 2;
  Extent size;  // Not negative.
  const void* pixels = nullptr;
  size_t capacity = SIZE_MAX;  // Of `pixels`, where the call states it.
};

// An image that a call reads. The box has no data if there is no image, or no device to use it.
class UnpackedImage {
 public:
  GlError open(Context& context, const ClientImage& image);

  ConstPixelBox box;

 private:
  std::optional<PixelScratch> bits_;  // GL_BITMAP data, spread to a byte for each bit.
};

// Where a call writes an image. The box has no data if there is nowhere to write, or nothing to.
GlError locate_packed_image(Context& context, const ClientImage& image, PixelBox& box);

}  // namespace glreel::software::gl
