#include "replayer/software/gl/pixels/framebuffer_pixels.h"

#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/state/operations.h"

namespace glreel::software::gl {
namespace {

ImageLayer source_layer(const Framebuffer& framebuffer, PixelKind kind) {
  if (kind == PixelKind::kStencil) return framebuffer.stencil();
  const bool depth = kind == PixelKind::kDepth || kind == PixelKind::kDepthStencil;
  return depth ? framebuffer.depth() : framebuffer.read_color();
}

// Joins a depth image and a stencil image that are not the same.
ResolvedPixels join_depth_stencil(const ConstPixelBox& depth, const ConstPixelBox& stencil) {
  constexpr raster::Format kJoined = raster::Format::kDepth32FloatStencil8;
  const PixelScratch scratch(storage_layout(kJoined, GL_DEPTH_STENCIL), depth.size);
  PixelBox half = scratch.box();
  half.layout = storage_layout(kJoined, GL_DEPTH_COMPONENT);
  convert_pixels(depth, half);
  half.layout = storage_layout(kJoined, GL_STENCIL_INDEX);
  convert_pixels(stencil, half);
  ResolvedPixels joined(scratch.box().constant());
  joined.detach();
  return joined;
}

}  // namespace

GlError check_readable(Context& context, PixelKind kind) {
  Framebuffer& framebuffer = bound_read_framebuffer(context);
  if (!framebuffer.is_complete()) return GlError::kInvalidFramebufferOperation;
  if (framebuffer.summary().samples > 0 && !framebuffer.is_window()) {
    return GlError::kInvalidOperation;
  }
  if (framebuffer.summary().target.width == 0 || framebuffer.summary().target.height == 0) {
    return GlError::kNone;  // a minimised window
  }
  const ImageLayer layer = source_layer(framebuffer, kind);
  const bool readable = layer && kind != PixelKind::kColorIndex &&
                        layer.format().is_integer() == (kind == PixelKind::kInteger) &&
                        (kind != PixelKind::kDepthStencil || framebuffer.stencil());
  return readable ? GlError::kNone : GlError::kInvalidOperation;
}

std::optional<FramebufferPixels> read_framebuffer(Context& context, PixelKind kind,
                                                  const raster::Rect& rect) {
  Framebuffer& framebuffer = bound_read_framebuffer(context);
  if (kind == PixelKind::kColor || kind == PixelKind::kInteger) {
    note_color_read(context, framebuffer, rect);
  }
  const ImageLayer layer = source_layer(framebuffer, kind);
  raster::Device& device = context.device();
  if (!layer || !device.draws_pixels()) return std::nullopt;
  const ImageLayer stencil = kind == PixelKind::kDepthStencil ? framebuffer.stencil() : layer;
  const raster::Rect part = intersect(intersect(rect, layer.bounds()), stencil.bounds());
  if (part.width == 0) return std::nullopt;
  const Offset offset{part.x - rect.x, part.y - rect.y};
  if (stencil.image == layer.image && stencil.layer == layer.layer) {
    return FramebufferPixels{offset, &layer.format(), {device, layer, part}};
  }
  return FramebufferPixels{
      offset, &layer.format(),
      join_depth_stencil(layer.read(device, part), stencil.read(device, part))};
}

}  // namespace glreel::software::gl
