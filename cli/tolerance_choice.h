#pragma once

#include "cli/command.h"
#include "replayer/image/compare.h"

namespace glreel::cli {

// The --tolerance and --max-differing options.
struct ToleranceChoice {
  std::int64_t channel = 0;
  double max_differing = 0;

  void declare(Options& options) {
    options.integer({"--tolerance", "N", "A pixel differs when a channel is off by more [0]"},
                    channel, 0, 255);
    options.real({"--max-differing", "PERCENT", "An image fails when more pixels differ [0]"},
                 max_differing, 0, 100);
  }
  image::Tolerance value() const { return {static_cast<int>(channel), max_differing}; }
};

}  // namespace glreel::cli
