#pragma once

// The tests that `reduce` can run.

#include <string>
#include <vector>

#include "cli/backend_choice.h"
#include "replayer/image/compare.h"
#include "replayer/player/target.h"
#include "replayer/reduce/reduce.h"

namespace glreel::cli {

// "{}" stands for the trace, which is otherwise the last argument.
reduce::Test command_test(std::vector<std::string> command);
reduce::Test crash_test(const BackendChoice& backend);
// Throws Error if there is no such rule.
reduce::Test lint_test(const std::string& rule);
reduce::Test backends_differ_test(const BackendChoice& choice, const player::Target& target,
                                  const image::Tolerance& tolerance);

}  // namespace glreel::cli
