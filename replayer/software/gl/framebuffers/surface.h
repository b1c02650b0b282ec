#pragma once

#include <memory>

#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {

// The buffers of a drawable. All but `front` may be null; depth and stencil may share one.
struct Surface {
  std::shared_ptr<Renderbuffer> front;
  std::shared_ptr<Renderbuffer> back;
  std::shared_ptr<Renderbuffer> depth_stencil;
  std::shared_ptr<Renderbuffer> accumulation;
  bool asked_for_srgb = false;
};

}  // namespace glreel::software::gl
