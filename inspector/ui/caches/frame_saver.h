#pragma once

#include <atomic>
#include <string>
#include <thread>

#include "format/base/file.h"
#include "inspector/ui/caches/session_thread.h"

namespace glreel::ui {

// Runs `glreel trim` without waiting for it.
class FrameSaver {
 public:
  // Throws Error if it cannot be started.
  FrameSaver(const std::string& trace, const std::string& frames, const std::string& output,
             const std::string& backend, Wake wake);
  // Ends it, if it is still running.
  ~FrameSaver();

  bool is_running() const { return status_ < 0; }
  // These are for when it has ended.
  bool has_saved() const;
  std::string messages() const;

 private:
  format::File messages_ = format::File::temporary();
  process::Child trim_;
  std::atomic<int> status_ = -1;
  std::thread waiter_;
};

}  // namespace glreel::ui
