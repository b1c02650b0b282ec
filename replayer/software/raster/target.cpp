#include "replayer/software/raster/target.h"

#include <algorithm>

namespace glreel::software::raster {
namespace {

bool has_six_equal_faces(const Attachment& attachment) {
  if (!attachment.faces || attachment.faces->images.size() < 6) return false;
  const auto& faces = attachment.faces->images;
  return std::all_of(faces.begin(), faces.begin() + 6, [&](const std::shared_ptr<Image>& face) {
    return face && face->shape() == attachment.image->shape();
  });
}

// Returns the surface's index. An image that is attached twice is one surface.
int add_surface(Target& target, const Attachment& attachment) {
  if (!attachment.image) return kNoSurface;
  const ImageShape& shape = attachment.image->shape();
  if (attachment.layer < 0 || attachment.layer >= shape.layers) return kNoSurface;
  if (target.surface_count == 0) target.samples = shape.samples;
  if (shape.samples != target.samples) return kNoSurface;

  const Pixels pixels = attachment.image->pixels();
  if (format_info(attachment.drawn_format()).bytes != pixels.texel_bytes) return kNoSurface;
  TargetImage surface{attachment.drawn_format(), attachment.opaque,
                      static_cast<uint32_t>(pixels.texel_bytes)};
  surface.words = (surface.texel_bytes + 3) / 4;
  surface.first_plane = target.plane_count;
  surface.row_bytes = pixels.row_bytes;
  surface.plane_bytes = pixels.plane_bytes;
  surface.is_cube = has_six_equal_faces(attachment);
  surface.data[0] = pixels.at(0, 0, attachment.layer);
  for (size_t face = 0; surface.is_cube && face < 6; ++face) {
    surface.data[face] = attachment.faces->images[face]->pixels().data;
  }
  target.width = std::min(target.width, shape.width);
  target.height = std::min(target.height, shape.height);
  target.layers = std::min(target.layers, surface.is_cube ? 6 : shape.layers - attachment.layer);

  for (int i = 0; i < target.surface_count; ++i) {
    if (target.surfaces[i].data[0] == surface.data[0]) return i;
  }
  target.plane_count += surface.words * target.samples;
  target.surfaces[target.surface_count] = surface;
  return target.surface_count++;
}

}  // namespace

Box Target::box(const std::optional<Rect>& scissor) const {
  const Box whole{0, 0, static_cast<int16_t>(width - 1), static_cast<int16_t>(height - 1)};
  if (!scissor) return whole;
  return whole.cut(scissor->x, scissor->y, int64_t{scissor->x} + scissor->width - 1,
                   int64_t{scissor->y} + scissor->height - 1);
}

Target make_target(const Framebuffer& framebuffer) {
  Target target;
  target.width = std::clamp(framebuffer.width, 0, kMaxImageSize);
  target.height = std::clamp(framebuffer.height, 0, kMaxImageSize);
  target.layers = std::max(framebuffer.layers, 1);
  target.is_window = framebuffer.is_window;
  const auto has = [](const Attachment& attachment, auto field_of) {
    return attachment.image && field_of(format_info(attachment.drawn_format())).bits != 0;
  };
  for (size_t i = 0; i < kMaxColorTargets; ++i) {
    const bool usable = has(framebuffer.colors[i], [](const auto& info) { return info.color[0]; });
    target.colors[i] = usable ? add_surface(target, framebuffer.colors[i]) : kNoSurface;
  }
  if (has(framebuffer.depth, [](const auto& info) { return info.depth; })) {
    target.depth = add_surface(target, framebuffer.depth);
  }
  if (has(framebuffer.stencil, [](const auto& info) { return info.stencil; })) {
    target.stencil = add_surface(target, framebuffer.stencil);
  }
  if (target.surface_count == 0) target.layers = 1;

  const auto note_size = [&](int surface, const Attachment& attachment) {
    if (surface == kNoSurface) return;
    const ImageShape& shape = attachment.image->shape();
    target.surfaces[surface].fills_target =
        shape.width == target.width && shape.height == target.height;
  };
  for (size_t i = 0; i < kMaxColorTargets; ++i) note_size(target.colors[i], framebuffer.colors[i]);
  note_size(target.depth, framebuffer.depth);
  note_size(target.stencil, framebuffer.stencil);
  return target;
}

Texel writable_bits(Format format, uint8_t write_mask) {
  const FormatInfo& info = format_info(format);
  Texel bits{~0U, ~0U, ~0U, ~0U};
  for (size_t i = 0; i < 4; ++i) {
    if ((write_mask >> i & 1) == 0) bits[info.color[i].offset / 32] &= ~info.color[i].mask();
  }
  return bits;
}

}  // namespace glreel::software::raster
