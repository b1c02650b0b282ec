#pragma once

#include <string>

#include "cli/command.h"
#include "format/base/error.h"
#include "replayer/player/target.h"

namespace glreel::cli {

// The --target option.
class TargetChoice {
 public:
  void declare(Options& options) {
    options.text(
        {"--target", "TARGET", "What a picture shows: auto, window or framebuffer:N [auto]"},
        text_);
  }
  player::Target value() const {
    try {
      return player::parse_target(text_);
    } catch (const Error& error) {
      throw Error(std::string("--target: ") + error.what());
    }
  }

 private:
  std::string text_ = "auto";
};

}  // namespace glreel::cli
