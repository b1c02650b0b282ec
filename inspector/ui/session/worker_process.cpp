#include "inspector/ui/session/worker_process.h"

#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "inspector/ui/session/workers.h"

namespace glreel::ui {

WorkerProcess::WorkerProcess(const std::string& role, const std::string& path, Wake wake)
    : wake_(wake) {
  const auto fail = [](int error) {
    throw Error(std::string("cannot start a replay: ") + std::strerror(error));
  };
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) fail(errno);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  const char* arguments[] = {"glreel-inspect", kWorkerFlag, role.c_str(), path.c_str(), nullptr};
  const int error = posix_spawn(&pid_, "/proc/self/exe", &actions, nullptr,
                                const_cast<char**>(arguments), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error != 0) {
    close(ends[0]);
    fail(error);
  }
  socket_ = ends[0];
  receiver_ = std::thread([this] { receive(); });
  sender_ = std::thread([this] { send(); });
}

WorkerProcess::~WorkerProcess() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  kill(pid_, SIGKILL);
  shutdown(socket_, SHUT_RDWR);
  receiver_.join();
  sender_.join();
  waitpid(pid_, nullptr, 0);
  close(socket_);
}

void WorkerProcess::request(std::string body) {
  const std::lock_guard lock(mutex_);
  outgoing_ = std::move(body);
  changed_.notify_all();
}

std::vector<Message> WorkerProcess::take_messages() {
  const std::lock_guard lock(mutex_);
  incoming_bytes_ = 0;
  changed_.notify_all();
  return std::exchange(incoming_, {});
}

void WorkerProcess::receive() {
  constexpr std::size_t kMaxWaitingBytes = 16 << 20;
  const Channel channel(socket_);
  const auto deliver = [&](Message message) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return is_closing_ || incoming_bytes_ < kMaxWaitingBytes; });
    if (incoming_.empty()) wake_();
    incoming_bytes_ += message.body.size();
    incoming_.push_back(std::move(message));
  };
  while (std::optional<Message> message = channel.receive()) deliver(std::move(*message));
  // It is not reaped yet, so its id cannot go to another process before the destructor kills it.
  siginfo_t end{};
  waitid(P_PID, pid_, &end, WEXITED | WNOWAIT);
  const int status =
      end.si_code == CLD_EXITED ? W_EXITCODE(end.si_status, 0) : W_EXITCODE(0, end.si_status);
  deliver({MessageKind::kFailure, "the replay " + death_text(status)});
}

void WorkerProcess::send() {
  Channel channel(socket_);
  for (;;) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return is_closing_ || outgoing_; });
    if (is_closing_) return;
    const std::string body = *std::exchange(outgoing_, std::nullopt);
    lock.unlock();
    channel.send(MessageKind::kRequest, body);
  }
}

}  // namespace glreel::ui
