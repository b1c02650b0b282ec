#pragma once

#include <cstddef>
#include <memory>

namespace glreel::software::raster {

// Null if there is no memory. Large pieces come from huge pages where the system has them: with
// small ones, faulting in a game's textures and targets takes a tenth of a short replay.
std::shared_ptr<std::byte> allocate_zeroed(size_t bytes);

}  // namespace glreel::software::raster
