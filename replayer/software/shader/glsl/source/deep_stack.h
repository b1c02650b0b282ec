#pragma once

#include <functional>

namespace glreel::software::shader::glsl {

// Runs `work` on a thread whose stack is far larger than a process's, and passes on what it throws.
// glslang recurses once for each term of an expression, and takes most of a kilobyte each time.
void run_with_deep_stack(const std::function<void()>& work);

}  // namespace glreel::software::shader::glsl
