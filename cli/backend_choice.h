#pragma once

#include <string>

#include "cli/command.h"
#include "replayer/session/session.h"

namespace glreel::cli {

// The --backend, --threads and --gpu options.
struct BackendChoice {
  std::string name = "auto";
  std::int64_t threads = 0;  // One for each core.
  std::string gpu;

  void declare(Options& options);
  // Throws Error if the options do not go together. --gpu chooses the native back end.
  void settle();
  session::SessionOptions options() const;

  // As open_trace(), on this back end.
  session::Session open(const std::string& path) const;
  // The same for a trace that is open in software with these threads, which it may go on using.
  session::Session reopen(session::Session software) const;
  // Says which back end "auto" has chosen.
  void announce(const session::Session& session) const;
};

// For --gpu list.
void print_gpus();

}  // namespace glreel::cli
