#pragma once

#include <memory>

#include "replayer/player/backend.h"

namespace glreel::software {

namespace gl {
class Observer;
}

struct BackendOptions {
  int threads = 0;  // Counting the caller's; 0 means one for each processor.
  // If false, all state is kept and validated but nothing is drawn, which is enough for analysis.
  bool draws_pixels = true;
  // Clamp viewports to the limits of the recorded driver in place of our own.
  bool recorded_limits = false;
  // Watches every context (gl/context/observer.h). It must outlive the back end.
  gl::Observer* observer = nullptr;
};

// A back end that needs no GL driver and no display. As with a driver, each thread has one current
// context: to use two back ends in turn on one thread, call make_current at each change.
std::unique_ptr<player::Backend> make_backend(const BackendOptions& options = {});

}  // namespace glreel::software
