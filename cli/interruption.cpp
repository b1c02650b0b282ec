#include "cli/interruption.h"

#include <initializer_list>

namespace glreel::cli {

const volatile std::sig_atomic_t* defer_interruption() {
  static volatile std::sig_atomic_t received = 0;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = std::signal(number, [](int signal) { received = signal; });
    if (before == SIG_IGN && number == SIGHUP) std::signal(number, SIG_IGN);
  }
  return &received;
}

}  // namespace glreel::cli
