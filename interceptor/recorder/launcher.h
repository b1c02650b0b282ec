#pragma once

// Runs a program with the shim preloaded, and a collector for each of its processes that uses GL.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace glreel::recorder {

struct LaunchOptions {
  std::vector<std::string> command;
  std::string output;
  std::uint64_t max_frames = 0;  // 0 for no limit.
  std::string reference;         // A set of frames; empty for none.
  // These three add to what the environment says.
  bool is_portable = false;
  std::string gl_version;
  std::vector<std::string> hidden_extensions;
  // Gets messages for the user while the program runs.
  std::function<void(const std::string&)> notify;
};

// The exit codes of the `collect` command, which the launcher runs.
enum CollectorStatus : int {
  kFramesKept = 0,
  kOnlyCallsKept = 4,
  kNothingKept = 5,
  kCollectorFailed = 125
};

struct Launched {
  int status = 0;  // The program's exit code, or 128 plus its signal.
  int traces = 0;
  bool made_context = false;
  bool lost_data = false;
  bool reached_frame_limit = false;
  bool left_processes_running = false;
};

// Returns when the program and its collectors have ended. Throws Error if it cannot start.
// Takes over this process's signals and children.
Launched launch(const LaunchOptions& options);

}  // namespace glreel::recorder
