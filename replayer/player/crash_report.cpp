#include "replayer/player/crash_report.h"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

namespace glreel::player {

struct CrashHandler {
  static inline int descriptor = STDERR_FILENO;
  static inline const char* prefix = "";
  static inline int exit_code = 1;
  static inline const CrashScope::Place* place = nullptr;
  static inline const bool* is_replaying = nullptr;

  static void watch_this_thread() {
    place = &CrashScope::place_;
    is_replaying = &CrashScope::is_replaying_;
  }

  // Formats into its own buffer: the heap may be what is broken.
  static void on_signal(int number) {
    if (!*is_replaying) {
      // The default action is back, and follows when this returns.
      std::raise(number);
      return;
    }
    char line[512];
    const bool in_call = place->function != nullptr;
    const auto written = fmt::format_to_n(
        line, sizeof line, "{}the back end crashed ({}) in frame {}, {} call {}{}{}\n", prefix,
        sigdescr_np(number), place->frame, in_call ? "at" : "before", place->call,
        in_call ? ", " : "", in_call ? place->function : "");
    [[maybe_unused]] const ssize_t count = write(descriptor, line, written.out - line);
    _exit(exit_code);
  }
};

void report_crashes(int descriptor, const char* prefix, int exit_code) {
  CrashHandler::descriptor = descriptor;
  CrashHandler::prefix = prefix;
  CrashHandler::exit_code = exit_code;
  CrashHandler::watch_this_thread();
  // A compiler that recurses too deeply leaves no stack for the handler.
  static char spare_stack[64 << 10];
  const stack_t stack{.ss_sp = spare_stack, .ss_size = sizeof spare_stack};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = CrashHandler::on_signal;
  action.sa_flags = SA_ONSTACK | SA_RESETHAND;
  for (const int number : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT})
    sigaction(number, &action, nullptr);
}

}  // namespace glreel::player
