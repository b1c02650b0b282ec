#pragma once

#include <memory>

#include "format/records.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {

// The buffers of a drawable. All but `front` may be null; depth and stencil may share one.
struct WindowBuffers {
  std::shared_ptr<Renderbuffer> front;
  std::shared_ptr<Renderbuffer> back;
  std::shared_ptr<Renderbuffer> depth_stencil;
  std::shared_ptr<Renderbuffer> accumulation;
  bool asked_for_srgb = false;
};

std::shared_ptr<WindowBuffers> make_surface(const format::Drawable& drawable);
void resize_surface(WindowBuffers& surface, int width, int height);
// Copies the back buffer to the front.
void present_surface(raster::Device& device, WindowBuffers& surface);
// Makes them the context's default framebuffers. Either may be null.
void attach_surfaces(Context& context, std::shared_ptr<WindowBuffers> draw,
                     std::shared_ptr<WindowBuffers> read);

}  // namespace glreel::software::gl
