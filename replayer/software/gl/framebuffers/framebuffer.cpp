#include "replayer/software/gl/framebuffers/framebuffer.h"

#include "replayer/software/gl/framebuffers/completeness.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {

const StoredImage* AttachmentPoint::image() const {
  if (renderbuffer) return &renderbuffer->image;
  return texture ? &texture->image(level, face) : nullptr;
}

Framebuffer::Framebuffer(GLuint name) : name(name) {
  if (!is_window()) draw_buffers[0] = read_buffer = GL_COLOR_ATTACHMENT0;
}

const FramebufferSummary& Framebuffer::summary() {
  size_t count = 0;
  const auto compare = [&](const StoredImage& image) {
    if (count == summarized_.size()) summarized_.emplace_back();
    std::shared_ptr<raster::Image>& seen = summarized_[count++];
    if (seen == image.texels) return;
    seen = image.texels;
    stale_ = true;
  };
  for (const AttachmentPoint& point : attachments) {
    if (point) compare(*point.image());
    const int faces = point.layered ? point.texture->target.faces() : 1;
    for (int face = 1; face < faces; ++face) compare(point.texture->image(point.level, face));
  }
  summarized_.resize(count);
  if (stale_) summary_ = summarize(*this);
  stale_ = false;
  return summary_;
}

int Framebuffer::color_attachment(GLenum buffer) const {
  if (!is_window()) {
    const GLenum index = buffer - GL_COLOR_ATTACHMENT0;
    return index < kMaxColorAttachments ? static_cast<int>(index) : -1;
  }
  switch (buffer) {
    case GL_FRONT:
    case GL_FRONT_LEFT:
    case GL_LEFT:
    case GL_FRONT_AND_BACK: return kFrontAttachment;
    // GLES calls the only buffer of a single-buffered surface the back one.
    case GL_BACK:
    case GL_BACK_LEFT: return attachments[kBackAttachment] ? kBackAttachment : kFrontAttachment;
    default: return -1;
  }
}

int Framebuffer::drawn_attachment(int index) const {
  const bool both = draw_buffers[0] == GL_FRONT_AND_BACK || draw_buffers[0] == GL_LEFT;
  if (both && index < 2 && attachments[kBackAttachment]) {
    return index == 0 ? kBackAttachment : kFrontAttachment;
  }
  return color_attachment(draw_buffers[index]);
}

ImageLayer Framebuffer::layer(int attachment) const {
  const StoredImage* image = attachment < 0 ? nullptr : attachments[attachment].image();
  if (image == nullptr || !image->texels) return {};
  return {image, attachments[attachment].layer};
}

raster::Rect writable_rect(Context& context, Framebuffer& framebuffer) {
  const raster::Framebuffer& target = framebuffer.summary().target;
  const raster::Rect whole{0, 0, target.width, target.height};
  return intersect(whole, active_scissor(context).value_or(whole));
}

void detach_from_bound_framebuffers(Context& context, const void* object) {
  for (Framebuffer* bound : {&bound_draw_framebuffer(context), &bound_read_framebuffer(context)}) {
    for (AttachmentPoint& point : bound->attachments) {
      if (point.texture.get() != object && point.renderbuffer.get() != object) continue;
      point = {};
      bound->changed();
    }
  }
}

const raster::Framebuffer* draw_framebuffer(Context& context) {
  const FramebufferSummary& summary = bound_draw_framebuffer(context).summary();
  return summary.status == GL_FRAMEBUFFER_COMPLETE ? &summary.target : nullptr;
}

}  // namespace glreel::software::gl
