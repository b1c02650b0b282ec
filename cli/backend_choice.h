#pragma once

#include <memory>
#include <string>

#include "cli/command.h"
#include "format/summary.h"
#include "replayer/player/backend.h"

namespace glreel::cli {

// The --backend, --threads and --gpu options.
struct BackendChoice {
  std::string name = "auto";
  std::int64_t threads = 0;  // One for each core.
  std::string gpu;

  void declare(Options& options);
  // Throws Error if the options do not go together. --gpu chooses the native back end.
  void settle();
  // "auto" is native where a driver opens and has the trace's contexts, else software, and says
  // which.
  std::unique_ptr<player::Backend> open(const format::Summary& trace = {}) const;
};

// For --gpu list.
void print_gpus();

}  // namespace glreel::cli
