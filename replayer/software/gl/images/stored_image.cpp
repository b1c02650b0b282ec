#include "replayer/software/gl/images/stored_image.h"

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/images/bands.h"

namespace glreel::software::gl {
namespace {

constexpr double kMaxImageBytes = 3 << 29;

template <typename Byte>
BasicPixelBox<Byte> box_in_gl_axes(const StoredImage& image,
                                   const raster::BasicPixels<Byte>& pixels, int sample) {
  const auto layer_stride = static_cast<ptrdiff_t>(pixels.plane_bytes * pixels.shape.samples);
  const auto row_stride = static_cast<ptrdiff_t>(pixels.row_bytes);
  return {pixels.at(0, 0, 0, sample), image.format->layout(), image.size,
          image.rows_are_layers ? layer_stride : row_stride, layer_stride};
}

template <typename Byte>
BasicPixelBox<Byte> part_of_layer(const ImageLayer& layer, const BasicPixelBox<Byte>& box,
                                  const raster::Rect& rect) {
  const Offset from = layer.image->rows_are_layers ? Offset{rect.x, layer.layer, 0}
                                                   : Offset{rect.x, rect.y, layer.layer};
  return box.part(from, {rect.width, rect.height, 1});
}

using SampleBoxes = std::array<ConstPixelBox, raster::kMultisampleCount>;

// For layouts made of unsigned normalised bytes.
void average_bytes(const SampleBoxes& samples, const PixelBox& to) {
  const int count = to.size.width * to.layout.bytes;
  for (int y = 0; y < to.size.height; ++y) {
    const auto row = [&](int i) { return reinterpret_cast<const uint8_t*>(samples[i].at(0, y)); };
    const uint8_t* rows[] = {row(0), row(1), row(2), row(3)};
    std::byte* out = to.at(0, y);
    for (int i = 0; i < count; ++i) {
      out[i] = static_cast<std::byte>((rows[0][i] + rows[1][i] + rows[2][i] + rows[3][i] + 2) / 4);
    }
  }
}

void average_pixels(const SampleBoxes& samples, const PixelBox& to) {
  std::vector<Pixel> sum(to.size.width);
  std::vector<Pixel> row(to.size.width);
  for (int y = 0; y < to.size.height; ++y) {
    std::fill(sum.begin(), sum.end(), Pixel{});
    for (const ConstPixelBox& sample : samples) {
      to.layout.decode(sample.at(0, y), row);
      for (size_t x = 0; x < row.size(); ++x) {
        for (int c = 0; c < 4; ++c) sum[x][c] += row[x][c] / raster::kMultisampleCount;
      }
    }
    to.layout.encode(sum, to.at(0, y));
  }
}

}  // namespace

bool ImageDescription::fits_in_memory() const {
  const double texel_bytes = format->info().bytes * std::max(samples, 1);
  // The device pads rows and layers to four texels.
  const double rows = rows_are_layers ? 4.0 * size.height : size.height + 3.0;
  return texel_bytes * (size.width + 3.0) * rows * size.depth <= kMaxImageBytes;
}

bool ImageDescription::contains(Offset offset, Extent extent) const {
  const auto within = [](int first, int count, int limit) {
    return first >= 0 && count >= 0 && count <= limit - first;
  };
  return within(offset.x, extent.width, size.width) &&
         within(offset.y, extent.height, size.height) && within(offset.z, extent.depth, size.depth);
}

StoredImage::StoredImage(const ImageDescription& description) : ImageDescription(description) {
  if (size.empty()) return;
  texels = std::make_shared<raster::Image>(
      raster::ImageShape{format->storage, size.width, rows_are_layers ? 1 : size.height,
                         rows_are_layers ? size.height : size.depth, planes()});
  if (format->codec != nullptr) blocks = std::make_shared<std::vector<std::byte>>();
}

StoredImage StoredImage::view(int first_layer, int layers) const {
  StoredImage part = *this;
  if (rows_are_layers) {
    part.size.height = layers;
  } else {
    part.size.depth = layers;
  }
  part.texels = std::make_shared<raster::Image>(*texels, first_layer, layers);
  part.first_block_layer += first_layer;
  return part;
}

ConstPixelBox StoredImage::read(raster::Device& device, int sample) const {
  return box_in_gl_axes(*this, device.read(*texels), sample);
}

PixelBox StoredImage::write(raster::Device& device, int sample) const {
  return box_in_gl_axes(*this, device.write(*texels), sample);
}

raster::Rect intersect(const raster::Rect& rect, const raster::Rect& bounds) {
  const int x = std::max(rect.x, bounds.x);
  const int y = std::max(rect.y, bounds.y);
  const int64_t right = std::min(int64_t{rect.x} + rect.width, int64_t{bounds.x} + bounds.width);
  const int64_t top = std::min(int64_t{rect.y} + rect.height, int64_t{bounds.y} + bounds.height);
  if (right <= x || top <= y) return {};
  return {x, y, static_cast<int>(right - x), static_cast<int>(top - y)};
}

raster::Rect ImageLayer::bounds() const {
  return {0, 0, image->size.width, image->rows_are_layers ? 1 : image->size.height};
}

ConstPixelBox ImageLayer::read(raster::Device& device, const raster::Rect& rect, int sample) const {
  return part_of_layer(*this, image->read(device, sample), rect);
}

PixelBox ImageLayer::write(raster::Device& device, const raster::Rect& rect, int sample) const {
  return part_of_layer(*this, image->write(device, sample), rect);
}

ResolvedPixels::ResolvedPixels(raster::Device& device, const ImageLayer& layer,
                               const raster::Rect& rect, bool linear)
    : box(layer.read(device, rect)) {
  box.layout.srgb = linear && layer.format().info().srgb;
  if (layer.image->samples == 0 || layer.format().kind() != PixelKind::kColor) return;
  SampleBoxes samples;
  for (int i = 0; i < raster::kMultisampleCount; ++i) samples[i] = layer.read(device, rect, i);
  const PixelBox& to = scratch_.emplace(box.layout, box.size).box();
  for_each_band(device, to.size, [&](Band band) {
    SampleBoxes rows = samples;
    for (ConstPixelBox& sample : rows) sample = band.of(sample);
    (to.layout.is_plain_bytes() ? average_bytes : average_pixels)(rows, band.of(to));
  });
  box = to.constant();
}

void ResolvedPixels::detach() {
  if (scratch_) return;
  const PixelBox& to = scratch_.emplace(box.layout, box.size).box();
  copy_pixels(box, to);
  box = to.constant();
}

}  // namespace glreel::software::gl
