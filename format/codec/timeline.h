#pragma once

#include <map>

#include "format/summary.h"

namespace glreel::format::codec {

// Follows the position through a stream of events. The writer stores it at the start of each
// chunk, which is what lets a reader start there.
struct Timeline {
  Position position;
  std::map<ThreadId, ContextId> current;  // Of the threads that have a context.

  void switch_to(ThreadId thread) {
    const auto found = current.find(thread);
    position.thread = thread;
    position.context = found == current.end() ? 0 : found->second;
  }

  void pass(const Record& record) {
    if (std::holds_alternative<Swap>(record)) ++position.frame;
    if (const auto* made = std::get_if<MakeCurrent>(&record)) {
      position.context = made->context;
      current[position.thread] = made->context;
      if (made->context == 0) current.erase(position.thread);
    }
  }
};

}  // namespace glreel::format::codec
