#pragma once

#include <span>

namespace glreel::session {

// For a program that was started as worker_link.h says; `arguments` follow its flag. Answers
// questions until the parent has gone, and returns the exit code.
int run_worker(std::span<char*> arguments);

}  // namespace glreel::session
