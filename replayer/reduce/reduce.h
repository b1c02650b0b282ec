#pragma once

#include <csignal>
#include <functional>
#include <string>

#include "format/summary.h"

namespace glreel::reduce {

struct Status {
  const char* removing = "";  // "frames", "draws", ...
  format::Summary best;
  std::uint64_t tests = 0;
  std::uint64_t timed_out = 0;
};

struct ReduceOptions {
  // Runs in a child process, with its output discarded. Gives 0 if the trace at that path still
  // shows the fault. It may also replace the process with one that exits so.
  std::function<int(const std::string& path)> test;
  std::size_t jobs = 1;
  // For each test, in seconds. By default, ten times what the original took, and at least 10.
  double time_limit = 0;
  std::function<void(const Status&)> on_progress;
  // Ends the search when it is set, as by a signal handler.
  const volatile std::sig_atomic_t* stop = nullptr;
};

// Shrinks a trace for as long as the test passes. From the moment that the original has passed,
// `output` always holds the smallest trace that has. Throws Error if the original does not pass.
// Like check::ChildPool, it needs a process with no other thread and no GL context.
Status reduce(const std::string& input, const std::string& output, const ReduceOptions& options);

}  // namespace glreel::reduce
