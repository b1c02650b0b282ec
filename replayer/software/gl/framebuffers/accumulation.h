#pragma once

#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {

// For glClear. Does nothing if the framebuffer has no accumulation buffer.
void clear_accumulation(Context& context, Framebuffer& framebuffer);

}  // namespace glreel::software::gl
