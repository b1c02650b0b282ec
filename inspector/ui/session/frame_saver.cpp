#include "inspector/ui/session/frame_saver.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>

#include "format/base/error.h"

namespace glreel::ui {

FrameSaver::FrameSaver(const std::string& trace, const std::string& frames,
                       const std::string& output, const std::string& backend, Wake wake) {
  std::error_code ignored;
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("glreel");
  const std::string input = std::filesystem::absolute(trace, ignored);
  const std::string options[] = {"--frames=" + frames, "--output=" + output,
                                 "--backend=" + backend};
  const char* arguments[] = {
      "glreel",           "trim", input.c_str(), options[0].c_str(), options[1].c_str(),
      options[2].c_str(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, messages_.descriptor(), STDERR_FILENO);
  const int error = posix_spawn(&pid_, program.c_str(), &actions, nullptr,
                                const_cast<char**>(arguments), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw Error("cannot run " + program + ": " + std::strerror(error));
  waiter_ = std::thread([this, wake] {
    // It is not reaped yet, so its id cannot go to another process.
    siginfo_t end{};
    waitid(P_PID, pid_, &end, WEXITED | WNOWAIT);
    status_ = end.si_code == CLD_EXITED ? end.si_status : 128 + end.si_status;
    wake();
  });
}

FrameSaver::~FrameSaver() {
  kill(pid_, SIGTERM);
  waiter_.join();
  waitpid(pid_, nullptr, 0);
}

// With status 3, the back end skipped something in both the trace and its trim.
bool FrameSaver::has_saved() const { return status_ == 0 || status_ == 3; }

std::string FrameSaver::messages() const {
  std::string text(messages_.size(), 0);
  messages_.read_at(0, text);
  return text;
}

}  // namespace glreel::ui
