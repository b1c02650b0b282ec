#include "replayer/check/child_pool.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <thread>

#include "format/base/error.h"

namespace glreel::check {
namespace {

// Returns its wait status.
int kill_and_reap(pid_t child) {
  kill(-child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

constexpr std::size_t kTextBytes = 4096;

std::shared_ptr<char> shared_text() {
  void* memory =
      mmap(nullptr, kTextBytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return {static_cast<char*>(memory), [](char* text) { munmap(text, kTextBytes); }};
}

std::string contents_of(const format::File& file) {
  std::string bytes(file.size(), '\0');
  file.read_at(0, bytes);
  return bytes;
}

// Leaves it to be reaped, so that its id still names its process group.
bool has_ended(pid_t child) {
  siginfo_t info{};
  return waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

}  // namespace

ChildPool::~ChildPool() {
  for (const Child& child : children_) kill_and_reap(child.id);
}

void ChildPool::start(std::size_t job, double time_limit,
                      const std::function<int(format::File& output)>& body) {
  format::File output = format::File::temporary();
  std::shared_ptr<char> error = shared_text();
  std::fflush(nullptr);
  const pid_t id = fork();
  if (id < 0) throw Error(std::string("cannot start a process: ") + std::strerror(errno));
  // In both processes, because either may run first.
  setpgid(id, id);
  if (id == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int code = EXIT_FAILURE;
    try {
      code = body(output);
    } catch (const std::exception& thrown) {
      std::snprintf(error.get(), kTextBytes, "%s", thrown.what());
    } catch (...) {
      // It must not unwind into the parent's code.
    }
    _exit(code);
  }
  children_.push_back(
      {job, id, std::chrono::steady_clock::now(), time_limit, std::move(output), std::move(error)});
}

std::optional<ChildPool::Outcome> ChildPool::wait_unless(const volatile std::sig_atomic_t* stop) {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
    if (stop != nullptr && *stop != 0) return {};
    for (auto child = children_.begin(); child != children_.end(); ++child) {
      const std::chrono::duration<double> age = std::chrono::steady_clock::now() - child->start;
      const bool ended = has_ended(child->id);
      if (!ended && age.count() < child->time_limit) continue;
      const int status = kill_and_reap(child->id);
      Outcome outcome{child->job,
                      age.count(),
                      !ended,
                      WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                      WEXITSTATUS(status),
                      contents_of(child->output),
                      child->error.get()};
      children_.erase(child);
      return outcome;
    }
  }
}

}  // namespace glreel::check
