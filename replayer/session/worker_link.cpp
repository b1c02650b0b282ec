#include "replayer/session/worker_link.h"

#include <poll.h>
#include <unistd.h>
#include <mutex>
#include <utility>
#include "replayer/process/crash_report.h"
#include "replayer/process/sandbox.h"

namespace glreel::session {
namespace {

std::string program_path = "/proc/self/exe";
void (*warning_handler)(std::string_view) = nullptr;

void warn_of_gaps(const std::vector<std::string>& lacks) {
  static std::once_flag once;
  if (lacks.empty() || warning_handler == nullptr) return;
  std::call_once(once, [&] {
    warning_handler(
        lacks.size() > 1
            ? "this kernel has neither Landlock nor seccomp, so the trace is read with no sandbox"
            : "this kernel has no " + lacks[0] + ", so the sandbox goes without it");
  });
}

std::vector<std::string> command_for(const WorkerOptions& options) {
  std::vector<std::string> words{program_path, kWorkerFlag, options.role};
  if (options.seeks) words.emplace_back(kSeekingFlag);
  return words;
}

}  // namespace

void set_worker_program(std::string path) { program_path = std::move(path); }
const std::string& worker_program() { return program_path; }
void set_warning_handler(void (*warn)(std::string_view)) { warning_handler = warn; }

struct WorkerLink::Ends {
  std::pair<format::File, format::File> socket = process::make_socket_pair();
  std::pair<format::File, format::File> last_words = process::make_pipe(/*blocks=*/false);
  std::pair<format::File, format::File> lifeline = process::make_pipe();

  // A driver may have something to tell the user. A sandboxed worker gets no terminal.
  std::map<int, int> of_worker(const WorkerOptions& options) const {
    std::map<int, int> given{{STDIN_FILENO, -1},
                             {kSocketDescriptor, socket.second.descriptor()},
                             {kLastWordsDescriptor, last_words.second.descriptor()},
                             {kLifelineDescriptor, lifeline.first.descriptor()}};
    if (options.is_quiet) given.insert({{STDOUT_FILENO, -1}, {STDERR_FILENO, -1}});
    if (options.role != kNativeRole && !process::is_sandbox_off())
      given.insert({{STDOUT_FILENO, -1}, {STDERR_FILENO, last_words.second.descriptor()}});
    return given;
  }
};

WorkerLink::WorkerLink(const WorkerOptions& options) : WorkerLink(Ends(), options) {}

WorkerLink::WorkerLink(Ends ends, const WorkerOptions& options)
    : patience_(options.patience),
      channel_(std::move(ends.socket.first)),
      last_words_(std::move(ends.last_words.first)),
      lifeline_(std::move(ends.lifeline.second)),
      child_(command_for(options), ends.of_worker(options)) {}

// An idle worker ends by itself, so that a driver can finish writing its shader cache.
WorkerLink::~WorkerLink() {
  constexpr int kMostMilliseconds = 2000;
  if (is_answering_ || (patience_.is_stopped && patience_.is_stopped())) return;
  channel_.stop_sending();
  pollfd hang_up{channel_.descriptor(), 0, 0};
  poll(&hang_up, 1, kMostMilliseconds);
}

void WorkerLink::ask(const Question& question, std::span<const int> descriptors) {
  if (is_answering_) throw WorkerLost("the worker has not finished its last answer");
  is_answering_ = true;
  has_cancelled_ = false;
  if (!channel_.send(encode(question), descriptors)) explain_loss();
}

void WorkerLink::cancel() {
  if (is_answering_ && !std::exchange(has_cancelled_, true)) channel_.send(encode(Cancel{}));
}

Reply WorkerLink::receive() {
  std::function<void()> while_waiting;
  if (!patience_.is_endless() || should_cancel) {
    while_waiting = [this] {
      patience_.check();
      if (should_cancel && should_cancel()) cancel();
    };
  }
  const std::optional<std::string> bytes = channel_.receive(nullptr, while_waiting);
  if (!bytes) explain_loss();
  try {
    return decode_reply(*bytes);
  } catch (const BadMessage& error) {
    throw WorkerLost(error.what());
  }
}

Reply WorkerLink::next() {
  if (!std::exchange(has_started_, true)) {
    Reply first = receive();
    warn_of_gaps(expect<Started>(first.answer).lacks);
  }
  Reply reply = receive();
  const auto* failure = std::get_if<Failure>(&reply.answer);
  is_answering_ = !reply.is_last && failure == nullptr;
  if (failure == nullptr) return reply;
  if (failure->kind == FailureKind::kCancelled && has_cancelled_) throw Cancelled();
  if (failure->kind == FailureKind::kNoDriver) throw NoDriver(failure->message);
  throw Error(failure->message);
}

void WorkerLink::wait_for(int descriptor) {
  pollfd watched[] = {{descriptor, POLLIN, 0}, {channel_.descriptor(), POLLIN, 0}};
  while (poll(watched, std::size(watched), -1) < 0) continue;
  if (watched[1].revents == 0) return;
  is_answering_ = true;
  receive();
  throw WorkerLost(BadMessage("no question was asked").what());
}

void WorkerLink::explain_loss() {
  constexpr double kMostSeconds = 5;
  process::Ending ending;
  try {
    ending = child_.wait(process::Patience::for_seconds(kMostSeconds, {}));
  } catch (const process::TimedOut&) {
    throw WorkerLost("the replay has stopped answering");
  }
  std::string words(1 << 16, '\0');
  words.resize(std::max<ssize_t>(read(last_words_.descriptor(), words.data(), words.size()), 0));
  words.erase(words.find_last_not_of('\n') + 1);
  words = words.substr(words.rfind('\n') + 1, 500);
  const bool has_crashed = ending.exit_code == process::kCrashed;
  if (!words.empty() && (has_crashed || ending.exit_code == kOverMemory))
    throw WorkerLost(words, has_crashed);
  throw WorkerLost("the replay " + ending.text() + (words.empty() ? "" : ": " + words));
}

}  // namespace glreel::session
