#pragma once

#include <cstdint>
#include <string>

#include "cli/backend_choice.h"
#include "replayer/image/compare.h"
#include "replayer/player/target.h"

namespace glreel::cli {

// replay --compare-backends: prints the first frame and draw where the native and software back
// ends part, and returns the exit code.
int compare_backends(const std::string& path, const BackendChoice& choice,
                     const player::Target& target, const image::Tolerance& tolerance, bool json);

}  // namespace glreel::cli
