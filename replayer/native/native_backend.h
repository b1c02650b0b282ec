#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "replayer/player/backend.h"

namespace glreel::native {

// The system's GL driver, off screen: drawables are EGL pbuffers, so no display is needed. A
// pbuffer's front and back buffers are one. `gpu` is a place in list_gpus(); without it, the driver
// chooses. Throws Error when no driver opens.
std::unique_ptr<player::Backend> make_backend(std::optional<std::size_t> gpu = {});

// The renderer of each of EGL's devices, or else why it cannot be opened.
std::vector<std::string> list_gpus();

}  // namespace glreel::native
