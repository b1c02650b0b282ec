#pragma once

#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {

// Tests completeness (GL 4.6, 9.4) and describes the framebuffer for the device.
FramebufferSummary summarize(const Framebuffer& framebuffer);

}  // namespace glreel::software::gl
