#pragma once

#include <memory>

#include "replayer/player/backend.h"

namespace glreel::native {

// The system's GL driver, off screen: drawables are EGL pbuffers, so no display is needed. A
// pbuffer's front and back buffers are one. Throws Error when no driver opens.
std::unique_ptr<player::Backend> make_backend();

}  // namespace glreel::native
