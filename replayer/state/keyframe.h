#pragma once

// Reads GL's state and objects back, and gives the events that rebuild them.

#include <map>
#include <set>
#include <string>

#include "replayer/state/history.h"
#include "replayer/state/usage.h"

namespace glreel::state {

// The scripts go in this order, on any one thread, and leave no context current.
struct Keyframe {
  Script objects;  // And the contexts.
  // The pixels that earlier frames drew, for frames that do not draw them anew.
  Script drawn_objects;
  Script windows;
  Script state;

  // Then each of these goes on its own thread.
  std::map<format::ThreadId, format::MakeCurrent> threads;
  // State that exists and is not rebuilt.
  std::set<std::string> left_out;
};

// Takes what `usage` needs. Each context ends in the state that it had, though none stays current.
// Throws Error in the middle of glBegin or of a display list.
Keyframe take_keyframe(History& history, const Usage& usage);

}  // namespace glreel::state
