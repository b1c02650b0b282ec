#include <csignal>
#include <new>

#include "cli/commands.h"
#include "cli/console.h"
#include "format/base/file.h"
#include "replayer/session/worker/worker.h"
#include "replayer/session/worker_link.h"

namespace {

// Handlers, because a program that `record` starts would inherit SIG_IGN.
void handle_signals() {
  // A write to a closed pipe, or past a limit on file size, then fails like any other.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, [](int /*number*/) {});
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = std::signal(number, [](int received) {
      glreel::format::Draft::remove_all();
      std::signal(received, SIG_DFL);
      std::raise(received);
    });
    if (before == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

}  // namespace

int main(int argc, char** argv) {
  using namespace glreel::cli;
  namespace session = glreel::session;
  try {
    if (argc > 1 && argv[1] == std::string_view(session::kWorkerFlag))
      return session::run_worker({argv + 2, argv + argc});
    handle_signals();
    session::set_warning_handler(message);
    const int status = run_command_line(argc, argv, all_commands());
    flush_results();
    return status;
  } catch (const std::bad_alloc&) {
    message("out of memory");
  } catch (const std::exception& error) {
    message(error.what());
  }
  return kFailure;
}
