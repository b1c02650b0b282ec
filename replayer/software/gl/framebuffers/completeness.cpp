#include "replayer/software/gl/framebuffers/completeness.h"

#include <algorithm>

#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {
namespace {

int attached_layers(const AttachmentPoint& point) {
  if (!point.texture) return 1;
  const TextureTarget& target = point.texture->target;
  return target.faces() * target.layers(point.image()->size);
}

// GL 4.6, 9.4.1.
bool is_attachment_complete(const AttachmentPoint& point, int place) {
  const StoredImage& image = *point.image();
  if (!image.texels || point.layer >= image.texels->shape().layers) return false;
  if (point.layered && !point.texture->is_level_complete(point.level)) return false;
  if (place == kDepthAttachment) return image.format->has_depth();
  if (place == kStencilAttachment) return image.format->has_stencil();
  return image.format->is_color() && image.format->codec == nullptr;
}

// GL 4.6, 9.4.2.
GLenum object_status(const Framebuffer& framebuffer) {
  const AttachmentPoint* first = nullptr;
  const TextureTarget* layered_color = nullptr;
  for (int place = 0; place < kAttachmentCount; ++place) {
    const AttachmentPoint& point = framebuffer.attachments[place];
    if (!point) continue;
    if (!is_attachment_complete(point, place)) return GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    if (first == nullptr) first = &point;
    const StoredImage& image = *point.image();
    if (image.format->has(InternalFormat::kNoDrawing)) return GL_FRAMEBUFFER_UNSUPPORTED;
    if (image.samples != first->image()->samples ||
        image.fixed_sample_locations != first->image()->fixed_sample_locations) {
      return GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE;
    }
    if (point.layered != first->layered) return GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS;
    if (point.layered && place < kMaxColorAttachments) {
      if (layered_color == nullptr) layered_color = &point.texture->target;
      if (layered_color != &point.texture->target) return GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS;
    }
  }
  if (first == nullptr && (framebuffer.defaults.width == 0 || framebuffer.defaults.height == 0)) {
    return GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
  }
  return GL_FRAMEBUFFER_COMPLETE;
}

raster::Attachment device_attachment(const Framebuffer& framebuffer, int place) {
  const ImageLayer layer = framebuffer.layer(place);
  if (!layer) return {};
  const InternalFormat& format = layer.format();
  raster::Attachment attachment{layer.image->texels, layer.layer, nullptr, format.storage};
  attachment.opaque = format.info().color[3].bits != 0 && format.bits(GL_ALPHA) == 0;
  const AttachmentPoint& point = framebuffer.attachments[place];
  if (point.layered && point.texture->target.faces() > 1) {
    auto faces = std::make_shared<raster::TextureView>();
    faces->kind = TextureKind::kCube;
    faces->format = format.storage;
    for (int face = 0; face < kCubeFaces; ++face) {
      faces->images.push_back(point.texture->image(point.level, face).texels);
    }
    attachment.faces = std::move(faces);
  }
  return attachment;
}

// The size is what all attachments have in common, whether they are drawn to or not.
void measure_framebuffer(const Framebuffer& framebuffer, FramebufferSummary& summary) {
  raster::Framebuffer& target = summary.target;
  const FramebufferDefaults& defaults = framebuffer.defaults;
  target.width = defaults.width;
  target.height = defaults.height;
  target.layers = std::max(defaults.layers, 1);
  summary.samples = defaults.samples > 0 ? raster::kMultisampleCount : 0;
  bool first = true;
  for (const AttachmentPoint& point : framebuffer.attachments) {
    if (!point) continue;
    const raster::Rect bounds = ImageLayer{point.image()}.bounds();
    const int layers = point.layered ? attached_layers(point) : 1;
    target.width = first ? bounds.width : std::min(target.width, bounds.width);
    target.height = first ? bounds.height : std::min(target.height, bounds.height);
    target.layers = first ? layers : std::min(target.layers, layers);
    summary.samples = point.image()->samples;
    first = false;
  }
}

}  // namespace

FramebufferSummary summarize(const Framebuffer& framebuffer) {
  FramebufferSummary summary;
  if (!framebuffer.is_window()) {
    summary.status = object_status(framebuffer);
  } else if (framebuffer.surface) {
    summary.status = GL_FRAMEBUFFER_COMPLETE;
  }
  if (summary.status != GL_FRAMEBUFFER_COMPLETE) return summary;

  measure_framebuffer(framebuffer, summary);
  raster::Framebuffer& target = summary.target;
  target.is_window = framebuffer.is_window();
  for (unsigned i = 0; i < kMaxDrawBuffers; ++i) {
    target.colors[i] = device_attachment(framebuffer, framebuffer.drawn_attachment(i));
  }
  target.depth = device_attachment(framebuffer, kDepthAttachment);
  target.stencil = device_attachment(framebuffer, kStencilAttachment);
  return summary;
}

}  // namespace glreel::software::gl
