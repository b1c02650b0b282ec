#include "replayer/session/worker/worker.h"

#include <fcntl.h>
#include <unistd.h>
#include <csignal>
#include <new>
#include "format/base/limits.h"
#include "replayer/process/crash_report.h"
#include "replayer/process/sandbox.h"
#include "replayer/session/worker/answerer.h"

namespace glreel::session {
namespace {

// The kernel then ends this process group when the parent goes, however busy it is. A parent-death
// signal would follow the thread that started it, and would not reach its forks.
void end_with_parent() {
  fcntl(kLifelineDescriptor, F_SETOWN, -getpid());
  fcntl(kLifelineDescriptor, F_SETSIG, SIGKILL);
  fcntl(kLifelineDescriptor, F_SETFL, O_ASYNC);
}

std::optional<Answer> last_reply(Answerer& answerer, Connection::Request request) {
  for (;;) {
    try {
      return answerer.answer(std::move(request));
    } catch (Resumed& resumed) {
      request = {std::move(resumed.question)};
    } catch (const Cancelled& error) {
      return Failure{error.what(), FailureKind::kCancelled};
    } catch (const NoDriver& error) {
      return Failure{error.what(), FailureKind::kNoDriver};
    } catch (const std::bad_alloc&) {
      return Failure{"out of memory"};
    } catch (const std::exception& error) {
      return Failure{error.what()};
    }
  }
}

}  // namespace

int run_worker(std::span<char*> arguments) {
  if (arguments.empty() || fcntl(kSocketDescriptor, F_GETFD) < 0)
    throw Error("a worker is started only by glreel itself");
  const bool is_native = arguments[0] == std::string_view(kNativeRole);
  const bool seeks = arguments.size() > 1;
  end_with_parent();
  // A write to a closed pipe, or past a limit on file size, then fails like any other.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
  format::inherit_limits();
  const bool is_sandboxed = !is_native && !process::is_sandbox_off();
  if (is_sandboxed) closefrom(kLifelineDescriptor + 1);
  std::optional<process::Checkpoints> checkpoints;
  if (seeks && !is_native) checkpoints.emplace();
  process::report_crashes(kLastWordsDescriptor);
  process::watch_memory(kLastWordsDescriptor, "", kOverMemory);

  // The socket stays open to the very end, which the parent waits for.
  static Connection& connection = *new Connection;
  connection.finish(Started{is_sandboxed ? process::enter_sandbox(checkpoints.has_value())
                                         : std::vector<std::string>()});
  Answerer answerer(connection, is_native, seeks, checkpoints ? &*checkpoints : nullptr);
  while (std::optional<Connection::Request> request = connection.receive()) {
    std::optional<Answer> answer = last_reply(answerer, std::move(*request));
    try {
      connection.finish(std::move(answer));
    } catch (const Error& error) {
      connection.finish(Failure{error.what()});
    }
    while (seeks && connection.is_idle() && answerer.prepare()) continue;
  }
  // Only a driver, or a debugger's tool, has anything to put away.
  if (is_sandboxed) _exit(EXIT_SUCCESS);
  return EXIT_SUCCESS;
}

}  // namespace glreel::session
