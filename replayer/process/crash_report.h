#pragma once

#include "format/trace_reader.h"

namespace glreel::process {

// From now on, a crash during a replay writes one line to `descriptor`, with the frame and the
// call, and ends the process with kCrashed. A trace can crash a driver or a shader compiler, and is
// often recorded because it does. Any other crash is left alone.
inline constexpr int kCrashed = 70;
void report_crashes(int descriptor);

// From now on, passing the limit on memory at any time writes a line with `prefix`, and ends the
// process with `exit_code`. Only looking from outside sees what the driver takes, too. A fork must
// ask again.
void watch_memory(int descriptor, const char* prefix, int exit_code);

// Marks the time in which an event is being played, or a frame read back.
class CrashScope {
 public:
  explicit CrashScope(const format::Event& event) {
    place_ = {event.position.frame, event.position.call,
              event.kind == format::EventKind::kCall ? event.call.function->name : nullptr};
    is_replaying_ = true;
  }
  // At the place of the last event.
  CrashScope() { is_replaying_ = true; }
  ~CrashScope() { is_replaying_ = false; }
  CrashScope(const CrashScope&) = delete;
  CrashScope& operator=(const CrashScope&) = delete;

 private:
  friend struct CrashHandler;
  struct Place {
    std::uint64_t frame;
    std::uint64_t call;
    const char* function;  // Null between calls.
  };

  // Of the one thread that replays in a process that reports crashes. The handler may run on a
  // thread of the back end's, so it reads these through pointers.
  static constinit inline thread_local Place place_{};
  static constinit inline thread_local bool is_replaying_ = false;
};

}  // namespace glreel::process
