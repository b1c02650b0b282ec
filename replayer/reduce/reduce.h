#pragma once

#include <csignal>
#include <functional>
#include <string>

#include "format/summary.h"
#include "replayer/process/patience.h"

namespace glreel::reduce {

struct Status {
  const char* removing = "";  // "frames", "draws", ...
  format::Summary best;
  std::uint64_t tests = 0;
  std::uint64_t timed_out = 0;
};

// Returns if the trace at that path still shows the fault, and else throws an Error that says why
// not. Several run at once, each on a thread of its own.
using Test = std::function<void(const std::string& path, const process::Patience& patience)>;

struct ReduceOptions {
  Test test;
  std::size_t jobs = 1;
  // For each test, in seconds. By default, ten times what the original took, and at least 10.
  double time_limit = 0;
  std::function<void(const Status&)> on_progress;
  // Ends the search when it is set, as by a signal handler.
  const volatile std::sig_atomic_t* stop = nullptr;
};

// Shrinks a trace for as long as the test passes. From the moment that the original has passed,
// `output` always holds the smallest trace that has. Throws Error if the original does not pass.
Status reduce(const std::string& input, const std::string& output, const ReduceOptions& options);

}  // namespace glreel::reduce
