#pragma once

#include <csignal>

namespace glreel::cli {

// From now on Ctrl-C and SIGTERM only set the result to their number, for a command that has to end
// in good order.
const volatile std::sig_atomic_t* defer_interruption();

}  // namespace glreel::cli
