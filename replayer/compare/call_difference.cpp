#include "replayer/compare/call_difference.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "format/call_text.h"
#include "format/stored_event.h"
#include "replayer/compare/fingerprint.h"

namespace glreel::compare {
namespace {

using Kind = CallDifference::Kind;

std::string event_text(const format::Event& event) {
  if (event.kind == format::EventKind::kCall) return format::call_text(event.call);
  if (event.kind == format::EventKind::kMemoryWrite) {
    const bool is_array = event.write.kind == format::MemoryKind::kClientArray;
    return fmt::format("({} bytes of {})", event.write.data.bits,
                       is_array ? "a client array" : "a mapped buffer");
  }
  if (const auto* swap = event.record_as<format::Swap>()) {
    return fmt::format("(a swap of {}x{})", swap->width, swap->height);
  }
  const auto& current = std::get<format::MakeCurrent>(*event.record);
  if (current.context == 0) return "(the context is released)";
  return fmt::format("(a context is made current on {}x{})", current.draw.width,
                     current.draw.height);
}

// Equal for events that differ only in their values.
std::uint64_t sort_of(const format::Event& event) {
  std::uint64_t sort = static_cast<std::uint64_t>(event.kind) << 32;
  if (event.kind == format::EventKind::kCall) return sort + event.call.function->canonical;
  return sort + (event.kind == format::EventKind::kRecord ? event.record->index() : 0);
}

// The events of one thread that are compared, with a view of those to come.
class ThreadEvents {
 public:
  struct Item {
    format::StoredEvent event;
    format::Position at;
    std::uint64_t own_swaps;  // Before it. Those of other threads fall elsewhere in each run.
    std::size_t fingerprint;
  };

  ThreadEvents(format::TraceReader& reader, format::ThreadId thread)
      : reader_(reader), thread_(thread) {
    reader.seek_frame(0);
  }

  // Null past the end.
  const Item* peek(std::size_t ahead) {
    while (ahead >= items_.size()) {
      const format::Event* event = reader_.next();
      if (event == nullptr) return nullptr;
      const std::string& bytes = fingerprinter_.of(*event);
      if (event->position.thread != thread_ || bytes.empty()) continue;
      items_.push_back(
          {format::StoredEvent(*event), event->position, swaps_, std::hash<std::string>()(bytes)});
      if (event->record_as<format::Swap>() != nullptr) ++swaps_;
    }
    return &items_[ahead];
  }
  void pop() { items_.pop_front(); }

  CallDifference::Side describe() {
    const Item* item = peek(0);
    if (item == nullptr)
      return {reader_.summary().calls, reader_.summary().swaps, "(no more calls)"};
    return {item->at.call, item->at.frame, event_text(*item->event)};
  }

 private:
  format::TraceReader& reader_;
  format::ThreadId thread_;
  Fingerprinter fingerprinter_;
  std::deque<Item> items_;
  std::uint64_t swaps_ = 0;
};

class ThreadComparison {
 public:
  ThreadComparison(ThreadEvents a, ThreadEvents b, CallDifferences& found)
      : a_(std::move(a)), b_(std::move(b)), found_(found) {}

  void run() {
    for (;;) {
      const ThreadEvents::Item* a = a_.peek(0);
      const ThreadEvents::Item* b = b_.peek(0);
      if (a == nullptr && b == nullptr) return;
      if (a == nullptr || b == nullptr || a->own_swaps != b->own_swaps) {
        take(b == nullptr || (a != nullptr && a->own_swaps < b->own_swaps) ? Kind::kOnlyInA
                                                                           : Kind::kOnlyInB);
      } else if (a->fingerprint == b->fingerprint) {
        a_.pop();
        b_.pop();
      } else {
        get_in_step();
      }
    }
  }

 private:
  // Whether a few calls from there on are of the same functions.
  bool is_in_step(std::size_t in_a, std::size_t in_b) {
    constexpr std::size_t kEnough = 4;
    for (std::size_t i = 0; i < kEnough; ++i) {
      const ThreadEvents::Item* a = a_.peek(in_a + i);
      const ThreadEvents::Item* b = b_.peek(in_b + i);
      if (a == nullptr || b == nullptr) return a == b && i > 0;
      if (sort_of(*a->event) != sort_of(*b->event)) return false;
      if (a->event->record_as<format::Swap>() != nullptr) break;
    }
    return true;
  }

  // Passes over as few calls as it can. Where that is too many, the next frame brings both in step.
  void get_in_step() {
    constexpr std::size_t kFarthest = 64;
    for (std::size_t passed = 0; passed < kFarthest; ++passed) {
      for (std::size_t in_a = 0; in_a <= passed; ++in_a) {
        if (!is_in_step(in_a, passed - in_a)) continue;
        if (passed == 0) return take(Kind::kChanged);
        const std::size_t in_both = std::min(in_a, passed - in_a);
        for (std::size_t i = 0; i < in_both; ++i) take(Kind::kChanged);
        for (std::size_t i = 2 * in_both; i < passed; ++i)
          take(in_a > in_both ? Kind::kOnlyInA : Kind::kOnlyInB);
        return;
      }
    }
    take(Kind::kChanged);
  }

  void take(Kind kind) {
    if (kind != Kind::kChanged || a_.peek(0)->fingerprint != b_.peek(0)->fingerprint) note(kind);
    if (kind != Kind::kOnlyInB) a_.pop();
    if (kind != Kind::kOnlyInA) b_.pop();
  }

  // A program repeats a difference in every frame, and noise must not crowd out the rest.
  void note(Kind kind) {
    constexpr std::size_t kMaxListed = 1000;
    const format::Event& event = *(kind == Kind::kOnlyInB ? b_ : a_).peek(0)->event;
    std::vector<DataDifference> data;
    std::vector<std::uint64_t> way{static_cast<std::uint64_t>(kind), sort_of(event)};
    if (kind == Kind::kChanged) way.push_back(sort_of(*b_.peek(0)->event));
    if (kind == Kind::kChanged && way[1] == way[2]) {
      data = data_differences(event, *b_.peek(0)->event);
      for (const DataDifference& run : data) way.push_back(run.offset);
    }
    for (std::size_t i = 0; event.kind == format::EventKind::kCall && i < event.call.args.size();
         ++i) {
      const format::Parameter& parameter = event.call.function->parameters()[i];
      const bool says_what = parameter.type == format::Type::kEnum ||
                             parameter.names >= format::NameKind::kUniformLocation;
      if (says_what || event.call.args[i].kind == format::ValueKind::kData)
        way.push_back(event.call.args[i].bits);
    }
    if (const auto known = ways_.find(way); known != ways_.end()) {
      ++found_.listed[known->second].count;
    } else if (found_.listed.size() == kMaxListed) {
      ++found_.unlisted;
    } else {
      ways_.emplace(std::move(way), found_.listed.size());
      CallDifference& difference = found_.listed.emplace_back(
          CallDifference{a_.describe(), b_.describe(), kind, std::move(data)});
      if (difference.a.text == difference.b.text)
        difference.b.text += " // with other data or objects";
    }
  }

  ThreadEvents a_;
  ThreadEvents b_;
  CallDifferences& found_;
  std::map<std::vector<std::uint64_t>, std::size_t> ways_;
};

}  // namespace

CallDifferences call_differences(format::TraceReader& a, format::TraceReader& b) {
  std::set<format::ThreadId> threads;
  for (format::TraceReader* reader : {&a, &b}) {
    if (reader->summary().threads == 1) threads.insert(1);
    reader->seek_frame(0);
    while (const format::Event* event =
               reader->summary().threads > 1 ? reader->next_without_data() : nullptr) {
      threads.insert(event->position.thread);
    }
  }
  CallDifferences found;
  for (const format::ThreadId thread : threads)
    ThreadComparison({a, thread}, {b, thread}, found).run();
  std::ranges::stable_sort(found.listed, {},
                           [](const CallDifference& each) { return each.a.call; });
  return found;
}

}  // namespace glreel::compare
