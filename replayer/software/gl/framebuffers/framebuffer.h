#pragma once

// Framebuffers: those of windows, and framebuffer objects. GL 4.6, chapter 9.

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/images/stored_image.h"

namespace glreel::software::gl {

class Texture;
struct WindowBuffers;

constexpr int kMaxColorAttachments = 8;
// The places of Framebuffer::attachments beside the numbered colours of an object.
constexpr int kFrontAttachment = 0;
constexpr int kBackAttachment = 1;
constexpr int kDepthAttachment = kMaxColorAttachments;
constexpr int kStencilAttachment = kDepthAttachment + 1;
constexpr int kAttachmentCount = kStencilAttachment + 1;

struct Renderbuffer {
  GLuint name = 0;  // 0 for a buffer of a window.
  StoredImage image;
};
using RenderbufferNames = NameTable<Renderbuffer>;

// Holds a renderbuffer, a texture or neither.
struct AttachmentPoint {
  std::shared_ptr<Renderbuffer> renderbuffer;
  std::shared_ptr<Texture> texture;
  int level = 0;
  int face = 0;
  int layer = 0;
  bool layered = false;

  explicit operator bool() const { return renderbuffer || texture; }
  // Null if nothing is attached. The image itself may be undefined or empty.
  const StoredImage* image() const;
};

// ARB_framebuffer_no_attachments.
struct FramebufferDefaults {
  int width = 0;
  int height = 0;
  int layers = 0;
  int samples = 0;
  int fixed_sample_locations = 0;
};

// What follows from the attachments and the draw buffers.
struct FramebufferSummary {
  GLenum status = GL_FRAMEBUFFER_UNDEFINED;
  int samples = 0;
  raster::Framebuffer target;  // Empty unless complete.
};

class Framebuffer {
 public:
  explicit Framebuffer(GLuint name);

  bool is_window() const { return name == 0; }
  // Call after changing any member. Images may be redefined without notice.
  void changed() { stale_ = true; }
  const FramebufferSummary& summary();
  bool is_complete() { return summary().status == GL_FRAMEBUFFER_COMPLETE; }

  // The attachment that fragment output `index` goes to, or -1. Where the one draw buffer of a
  // window is both its front and its back, the front is output 1.
  int drawn_attachment(int index) const;
  // The attachment that a colour buffer's name stands for, or -1.
  int color_attachment(GLenum buffer) const;

  // Each is empty if there is no such image. The framebuffer must be complete.
  ImageLayer layer(int attachment) const;
  ImageLayer drawn_color(int index) const { return layer(drawn_attachment(index)); }
  ImageLayer read_color() const { return layer(color_attachment(read_buffer)); }
  ImageLayer depth() const { return layer(kDepthAttachment); }
  ImageLayer stencil() const { return layer(kStencilAttachment); }

  const GLuint name;
  std::array<AttachmentPoint, kAttachmentCount> attachments;
  std::array<GLenum, kMaxDrawBuffers> draw_buffers{};
  GLenum read_buffer = GL_NONE;
  FramebufferDefaults defaults;
  std::shared_ptr<WindowBuffers>
      surface;                          // Of a window's framebuffer, if the context has a drawable.
  std::optional<bool> double_buffered;  // Of its last drawable.

 private:
  bool stale_ = true;
  // The images that the summary was made from.
  std::vector<std::shared_ptr<raster::Image>> summarized_;
  FramebufferSummary summary_;
};
using FramebufferNames = NameTable<Framebuffer>;

// None is null.
struct FramebufferBindings {
  std::shared_ptr<Framebuffer> draw_window = std::make_shared<Framebuffer>(0);
  std::shared_ptr<Framebuffer> read_window = std::make_shared<Framebuffer>(0);
  std::shared_ptr<Framebuffer> draw = draw_window;
  std::shared_ptr<Framebuffer> read = read_window;
};

inline Framebuffer& bound_draw_framebuffer(Context& context) {
  return *context.state<FramebufferBindings>().draw;
}
inline Framebuffer& bound_read_framebuffer(Context& context) {
  return *context.state<FramebufferBindings>().read;
}

// The pixels of a complete framebuffer that the scissor test lets a command write.
raster::Rect writable_rect(Context& context, Framebuffer& framebuffer);

// For deleting a texture or a renderbuffer. GL 4.6, 5.1.2.
void detach_from_bound_framebuffers(Context& context, const void* object);

// Null if the draw framebuffer is not complete.
const raster::Framebuffer* draw_framebuffer(Context& context);

}  // namespace glreel::software::gl
