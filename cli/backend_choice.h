#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/command.h"
#include "replayer/player/player.h"

namespace glreel::cli {

// The --backend and --threads options.
struct BackendChoice {
  std::string name = "auto";
  std::int64_t threads = 0;  // One for each core.

  void declare(Options& options);
  // "auto" is native where a driver opens, else software, and says which.
  std::unique_ptr<player::Backend> open() const;
};

// Names each skipped feature, with its first call, on standard error.
void report_unsupported(const player::Backend& backend,
                        const std::vector<player::Unsupported>& features);

}  // namespace glreel::cli
