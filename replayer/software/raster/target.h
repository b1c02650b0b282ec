#pragma once

// A Framebuffer as the tile kernels see it.

#include <array>
#include <cstddef>
#include <cstdint>

#include "replayer/software/raster/draw.h"

namespace glreel::software::raster {

constexpr int kTileSize = 64;
constexpr int kMaxSurfaces = kMaxColorTargets + 2;
constexpr int kNoSurface = -1;

// Pixels from min to max, both included.
struct Box {
  int16_t min_x = 0, min_y = 0, max_x = -1, max_y = -1;

  bool is_empty() const { return max_x < min_x || max_y < min_y; }
  // The part within the given bounds, which may be any numbers.
  Box cut(int64_t left, int64_t bottom, int64_t right, int64_t top) const {
    if (left > max_x || bottom > max_y || right < min_x || top < min_y) return {};
    return {static_cast<int16_t>(left > min_x ? left : min_x),
            static_cast<int16_t>(bottom > min_y ? bottom : min_y),
            static_cast<int16_t>(right < max_x ? right : max_x),
            static_cast<int16_t>(top < max_y ? top : max_y)};
  }
};

// One attached image. While a tile is drawn, each 32-bit word of each sample of its texels is a
// plane in the thread's own memory; texels of one or two bytes are widened to a word.
struct TargetImage {
  Format format = Format::kRgba8;
  bool opaque = false;
  uint32_t texel_bytes = 0;
  uint32_t words = 0;
  uint32_t first_plane = 0;
  size_t row_bytes = 0;
  size_t plane_bytes = 0;
  bool is_cube = false;
  std::array<std::byte*, 6> data{};  // The first layer, or each face of a layered cube.
  bool fills_target = false;         // The image has no texels beyond the target's size.
};

struct Target {
  int width = 0;
  int height = 0;
  int layers = 1;
  int samples = 1;
  bool is_window = false;
  int surface_count = 0;
  uint32_t plane_count = 0;
  std::array<TargetImage, kMaxSurfaces> surfaces;
  // Indices into `surfaces`, or kNoSurface.
  std::array<int, kMaxColorTargets> colors{};
  int depth = kNoSurface;
  int stencil = kNoSurface;

  int tiles_across() const { return (width + kTileSize - 1) / kTileSize; }
  int tiles_up() const { return (height + kTileSize - 1) / kTileSize; }
  // The whole target, or what a scissor box leaves of it.
  Box box(const std::optional<Rect>& scissor) const;
};

// Attachments that do not fit, such as a layer that the image lacks, count as absent.
Target make_target(const Framebuffer& framebuffer);

// Calls `visit` with each image of an attachment.
template <typename Visit>
void for_each_image(const Attachment& attachment, Visit visit) {
  if (attachment.image) visit(*attachment.image);
  if (!attachment.faces) return;
  for (const std::shared_ptr<Image>& face : attachment.faces->images) {
    if (face) visit(*face);
  }
}

// The bits of each word of a texel that a colour write mask lets change.
Texel writable_bits(Format format, uint8_t write_mask);

}  // namespace glreel::software::raster
