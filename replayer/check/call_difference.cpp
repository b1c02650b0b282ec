#include "replayer/check/call_difference.h"

#include <fmt/core.h>

#include "format/call_text.h"
#include "replayer/check/fingerprint.h"

namespace glreel::check {
namespace {

// The events of one thread that are compared.
class ThreadEvents {
 public:
  ThreadEvents(format::TraceReader& reader, format::ThreadId thread)
      : reader_(reader), thread_(thread) {
    reader.seek_frame(0);
  }

  // Empty at the end.
  std::string_view next() {
    while ((event_ = reader_.next()) != nullptr) {
      const std::string& fingerprint = fingerprinter_.of(*event_);
      if (event_->position.thread == thread_ && !fingerprint.empty()) return fingerprint;
    }
    return {};
  }

  CallDifference::Side describe() const {
    if (event_ == nullptr)
      return {reader_.summary().calls, reader_.summary().swaps, "(no more calls)"};
    return {event_->position.call, event_->position.frame, event_text()};
  }

 private:
  std::string event_text() const {
    if (event_->kind == format::EventKind::kCall) return format::call_text(event_->call);
    if (event_->kind == format::EventKind::kMemoryWrite) {
      const bool is_array = event_->write.kind == format::MemoryKind::kClientArray;
      return fmt::format("({} bytes of {})", event_->write.data.bits,
                         is_array ? "a client array" : "a mapped buffer");
    }
    if (const auto* swap = std::get_if<format::Swap>(event_->record)) {
      return fmt::format("(a swap of {}x{})", swap->width, swap->height);
    }
    const auto& current = std::get<format::MakeCurrent>(*event_->record);
    if (current.context == 0) return "(the context is released)";
    return fmt::format("(a context is made current on {}x{})", current.draw.width,
                       current.draw.height);
  }

  format::TraceReader& reader_;
  format::ThreadId thread_;
  Fingerprinter fingerprinter_;
  const format::Event* event_ = nullptr;
};

std::optional<CallDifference> difference_on_thread(ThreadEvents a, ThreadEvents b) {
  for (;;) {
    const std::string_view fingerprint = a.next();
    if (fingerprint == b.next()) {
      if (fingerprint.empty()) return {};
      continue;
    }
    CallDifference difference{a.describe(), b.describe()};
    if (difference.a.text == difference.b.text)
      difference.b.text += " // with other data or objects";
    return difference;
  }
}

}  // namespace

std::optional<CallDifference> first_call_difference(format::TraceReader& a,
                                                    format::TraceReader& b) {
  std::set<format::ThreadId> threads;
  for (format::TraceReader* reader : {&a, &b}) {
    if (reader->summary().threads == 1) threads.insert(1);
    reader->seek_frame(0);
    while (const format::Event* event = reader->summary().threads > 1 ? reader->next() : nullptr) {
      threads.insert(event->position.thread);
    }
  }
  std::optional<CallDifference> first;
  for (const format::ThreadId thread : threads) {
    const auto difference = difference_on_thread({a, thread}, {b, thread});
    if (difference && (!first || difference->a.call < first->a.call)) first = difference;
  }
  return first;
}

}  // namespace glreel::check
