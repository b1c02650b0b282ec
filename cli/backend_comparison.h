#pragma once

#include <cstdint>
#include <string>

#include "replayer/image/compare.h"

namespace glreel::cli {

// replay --compare-backends: prints the first frame and draw where the native and software back
// ends part, and returns the exit code.
int compare_backends(const std::string& path, std::int64_t threads,
                     const image::Tolerance& tolerance, bool json);

}  // namespace glreel::cli
