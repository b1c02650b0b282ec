#pragma once

#include <memory>

#include "format/trace_reader.h"

namespace glreel::format {

// An event that owns all that it points to. Copies share it.
class StoredEvent {
 public:
  explicit StoredEvent(const Event& event);
  explicit StoredEvent(const Call& call) : StoredEvent(Event{.call = call}) {}
  explicit StoredEvent(const Record& record)
      : StoredEvent(Event{.kind = EventKind::kRecord, .record = &record}) {}

  const Event& operator*() const { return *event_; }
  const Event* operator->() const { return event_.get(); }

 private:
  std::shared_ptr<const Event> event_;
};

}  // namespace glreel::format
