#pragma once

#include <sys/types.h>
#include <map>
#include <string>
#include <vector>
#include "replayer/process/patience.h"

namespace glreel::process {

struct Ending {
  int signal = 0;  // That ended the process, or 0.
  int exit_code = 0;

  // "was killed by signal 11 (Segmentation fault)", "ended with status 3"
  std::string text() const;
};

// Another program, in a process group of its own. Any thread may start one.
class Child {
 public:
  // Looks for arguments[0] as a shell would. The child has each value of `descriptors` under its
  // key; -1 stands for /dev/null. Throws Error if it cannot be started.
  Child(const std::vector<std::string>& arguments, const std::map<int, int>& descriptors);
  // Kills it, with all that it has started.
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  Ending wait(const Patience& patience = {}) const;
  // Sends it SIGTERM.
  void ask_to_end() const;

 private:
  pid_t id_ = 0;
};

}  // namespace glreel::process
