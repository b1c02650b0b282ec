#pragma once

// Reads GL's state and objects back, and gives the events that rebuild them.

#include <map>
#include <set>
#include <string>

#include "replayer/trim/snapshot/history.h"
#include "replayer/trim/snapshot/usage.h"

namespace glreel::snapshot {

// The scripts go in this order, on any one thread, and leave no context current.
struct Snapshot {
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
Snapshot take_snapshot(History& history, const Usage& usage);

}  // namespace glreel::snapshot
