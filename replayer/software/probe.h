#pragma once

#include <cstdint>
#include <memory>

#include "replayer/player/backend.h"
#include "replayer/software/observation.h"

namespace glreel::software {

// A software back end that draws nothing, keeps to the recorded driver's limits, and tells a
// listener what each command would do, and in which state.
class Probe {
 public:
  // `call` is read whenever state is set, to say where that was. Both must outlive the probe.
  Probe(Listener& listener, const std::uint64_t& call);
  ~Probe();

  player::Backend& backend() { return *backend_; }

  // Reports a draw in the current state, for a draw call that the back end could not follow.
  void observe_skipped_draw();

 private:
  class Watcher;
  std::unique_ptr<Watcher> watcher_;
  std::unique_ptr<player::Backend> backend_;
};

}  // namespace glreel::software
