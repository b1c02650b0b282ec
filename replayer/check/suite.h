#pragma once

#include <csignal>
#include <functional>
#include <vector>

#include "replayer/check/judge.h"

namespace glreel::check {

struct SuiteOptions {
  std::size_t jobs = 1;
  double time_limit = 600;  // In seconds, for an entry that has none of its own.
  std::function<void(const Result&)> on_result;  // One at a time, as they end.
  // Ends the run when it is set, as by a signal handler.
  const volatile std::sig_atomic_t* stop = nullptr;
};

// Judges each entry with a worker of its own. The results are in the entries' order. After a stop,
// those that had not ended are missing.
std::vector<Result> run_suite(const std::vector<Entry>& entries, const Judging& judging,
                              const SuiteOptions& options);

}  // namespace glreel::check
