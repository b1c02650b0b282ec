#pragma once

// The tests that `reduce` can run. Each runs in a child process, and gives 0 while the fault shows.

#include <functional>
#include <string>
#include <vector>

#include "cli/backend_choice.h"
#include "replayer/image/compare.h"
#include "replayer/player/target.h"

namespace glreel::cli {

using ReductionTest = std::function<int(const std::string& path)>;

// "{}" stands for the trace, which is otherwise the last argument.
ReductionTest command_test(std::vector<std::string> command);
ReductionTest crash_test(const BackendChoice& backend);
// Throws Error if there is no such rule.
ReductionTest lint_test(const std::string& rule);
ReductionTest backends_differ_test(const BackendChoice& choice, const player::Target& target,
                                   const image::Tolerance& tolerance);

}  // namespace glreel::cli
