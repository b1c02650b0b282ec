#include "replayer/process/crash_report.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <ctime>

#include "format/base/file.h"
#include "format/base/limits.h"

namespace glreel::process {

struct CrashHandler {
  static inline int descriptor = STDERR_FILENO;
  static inline int memory_exit_code = 1;
  static inline std::string memory_message;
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
    std::snprintf(line, sizeof line,
                  "the back end crashed (%s) in frame %" PRIu64 ", %s call %" PRIu64 "%s%s\n",
                  sigdescr_np(number), place->frame, in_call ? "at" : "before", place->call,
                  in_call ? ", " : "", in_call ? place->function : "");
    end(line, kCrashed);
  }

  static void on_tick(int /*number*/) {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    if (std::uint64_t{1024} * usage.ru_maxrss > format::limit_of(format::Limit::kMemory))
      end(memory_message, memory_exit_code);
  }

  [[noreturn]] static void end(std::string_view line, int status) {
    [[maybe_unused]] const ssize_t count = write(descriptor, line.data(), line.size());
    format::Draft::remove_all();
    _exit(status);
  }
};

void report_crashes(int descriptor) {
  CrashHandler::descriptor = descriptor;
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

void watch_memory(int descriptor, const char* prefix, int exit_code) {
  CrashHandler::descriptor = descriptor;
  CrashHandler::memory_exit_code = exit_code;
  CrashHandler::memory_message = fmt::format("{}the memory that this trace takes is {}\n", prefix,
                                             format::limit_text(format::Limit::kMemory));
  struct sigaction action {};
  action.sa_handler = CrashHandler::on_tick;
  action.sa_flags = SA_RESTART;
  sigaction(SIGVTALRM, &action, nullptr);
  // It counts processor time, so an idle process is not woken. Neither fork nor exec passes it on.
  sigevent event{.sigev_signo = SIGVTALRM, .sigev_notify = SIGEV_SIGNAL};
  timer_t timer{};
  constexpr timespec kInterval{0, 25'000'000};
  const itimerspec schedule{kInterval, kInterval};
  if (timer_create(CLOCK_PROCESS_CPUTIME_ID, &event, &timer) == 0) {
    timer_settime(timer, 0, &schedule, nullptr);
  }
}

}  // namespace glreel::process
