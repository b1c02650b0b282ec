#pragma once

#include <string>
#include <vector>

#include "cli/command.h"
#include "replayer/check/result.h"

namespace glreel::cli {

// Where the results of a suite go.
struct SuiteOutput {
  std::string junit_path;
  std::string report_folder;
  bool json = false;

  void declare(Options& options);
  // Throws Error now, and not after the suite has run, if an output cannot be written.
  void prepare() const;
  void show(const check::Result& result) const;
  // Writes the reports and the totals, and returns the exit code.
  int finish(const std::vector<check::Result>& results) const;
};

}  // namespace glreel::cli
