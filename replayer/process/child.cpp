#include "replayer/process/child.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <cstring>
#include <thread>
#include "format/base/file.h"

namespace glreel::process {

std::string Ending::text() const {
  if (signal == 0) return fmt::format("ended with status {}", exit_code);
  return fmt::format("was killed by signal {} ({})", signal, strsignal(signal));
}

Child::Child(const std::vector<std::string>& arguments, const std::map<int, int>& descriptors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  // Copies above every key, so that giving one descriptor cannot replace another.
  std::vector<format::File> copies;
  for (const auto& [key, own] : descriptors) {
    if (own < 0) {
      posix_spawn_file_actions_addopen(&actions, key, "/dev/null", O_RDWR, 0);
      continue;
    }
    copies.emplace_back("", fcntl(own, F_DUPFD_CLOEXEC, descriptors.rbegin()->first + 1));
    posix_spawn_file_actions_adddup2(&actions, copies.back().descriptor(), key);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (const std::string& each : arguments) words.push_back(const_cast<char*>(each.c_str()));
  words.push_back(nullptr);
  const int error = posix_spawnp(&id_, words[0], &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw Error(fmt::format("cannot run {}: {}", words[0], std::strerror(error)));
}

Child::~Child() {
  kill(-id_, SIGKILL);
  while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
}

void Child::ask_to_end() const { kill(id_, SIGTERM); }

// It is not reaped here, so its id still names its process group.
Ending Child::wait(const Patience& patience) const {
  const int options = WEXITED | WNOWAIT | (patience.is_endless() ? 0 : WNOHANG);
  for (std::chrono::microseconds pause(100);;
       pause = std::min(pause + pause / 4, std::chrono::microseconds(patience.kCheckInterval))) {
    siginfo_t end{};
    if (waitid(P_PID, id_, &end, options) != 0 && errno != EINTR) return {0, EXIT_FAILURE};
    if (end.si_pid != 0)
      return end.si_code == CLD_EXITED ? Ending{0, end.si_status} : Ending{end.si_status};
    patience.check();
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace glreel::process
