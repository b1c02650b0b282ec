#pragma once

#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>

#include "format/base/file.h"

namespace glreel::check {

// Runs jobs in child processes, so that a crash or a hang ends one job and nothing else. The
// children are forked, so this process must have no other thread and no GL context.
class ChildPool {
 public:
  struct Outcome {
    std::size_t job = 0;
    double seconds = 0;
    bool timed_out = false;
    int signal = 0;  // That ended it, or 0.
    int exit_code = 0;
    std::string output;  // What the job wrote to its file.
    std::string error;   // What `body` threw, if it did.
  };

  ChildPool() = default;
  // Kills the children that are still running.
  ~ChildPool();
  ChildPool(const ChildPool&) = delete;
  ChildPool& operator=(const ChildPool&) = delete;

  // `body` runs in the child, and returns its exit code. At the time limit, the child is killed
  // with every process that it started.
  void start(std::size_t job, double time_limit,
             const std::function<int(format::File& output)>& body);
  std::size_t running() const { return children_.size(); }
  // Waits for any one child. There must be one.
  Outcome wait() { return *wait_unless(nullptr); }
  // Empty as soon as `*stop` is set.
  std::optional<Outcome> wait_unless(const volatile std::sig_atomic_t* stop);

 private:
  struct Child {
    std::size_t job;
    pid_t id;
    std::chrono::steady_clock::time_point start;
    double time_limit;
    format::File output;
    std::shared_ptr<char> error;  // In shared memory, because the trouble may be a full disk.
  };

  std::list<Child> children_;
};

}  // namespace glreel::check
