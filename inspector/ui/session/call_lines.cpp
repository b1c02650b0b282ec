#include "inspector/ui/session/call_lines.h"

#include <chrono>

#include "format/call_text.h"
#include "format/open/any_trace.h"
#include "format/trace_reader.h"
#include "replayer/analysis/analyzer.h"

namespace glreel::ui {
namespace {

constexpr std::uint64_t kPageCalls = 128;
constexpr std::size_t kMaxPages = 512;
constexpr std::size_t kMaxWantedPages = 192;  // More than a tall list of search results shows.
constexpr std::size_t kMaxLineLength = 1000;

CallKind kind_of(const format::Function& function) {
  if (function.is(format::kDraws | format::kRenders)) return CallKind::kDraw;
  return function.is(format::kSetsViewport) ? CallKind::kViewportState : CallKind::kOther;
}

// Calls visit(number, call) for calls from `first` on, until it returns false.
template <typename Visit>
void read_calls(format::TraceReader& reader, std::uint64_t first, Visit visit) {
  reader.seek_call(first);
  while (const format::Event* event = reader.next()) {
    if (event->kind == format::EventKind::kCall && !visit(event->position.call, event->call)) break;
  }
}

}  // namespace

CallLines::CallLines(std::string path, Wake wake)
    : path_(std::move(path)), wake_(wake), thread_([this] { serve(); }) {}

CallLines::~CallLines() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

std::optional<CallLine> CallLines::find(std::uint64_t call) {
  const std::lock_guard lock(mutex_);
  const std::uint64_t page = call / kPageCalls;
  if (const auto found = pages_.find(page); found != pages_.end())
    return found->second[call % kPageCalls];
  if (std::ranges::find(wanted_, page) == wanted_.end()) {
    if (wanted_.size() == kMaxWantedPages) wanted_.pop_front();
    wanted_.push_back(page);
    changed_.notify_all();
  }
  return std::nullopt;
}

bool CallLines::is_reading() const {
  const std::lock_guard lock(mutex_);
  return !wanted_.empty();
}

void CallLines::serve() {
  std::optional<format::TraceReader> reader;
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return is_closing_ || !wanted_.empty(); });
    if (is_closing_) return;
    const std::uint64_t page = wanted_.back();
    lock.unlock();
    std::vector<CallLine> lines;
    std::string missing = "(not in the trace)";
    try {
      if (!reader)
        reader.emplace(format::open_any_trace(format::File::open(path_)).file, path_,
                       format::ReaderOptions{.load_large_data = false});
      read_calls(*reader, page * kPageCalls, [&](std::uint64_t, const format::Call& call) {
        lines.push_back(
            {format::call_text(call).substr(0, kMaxLineLength), kind_of(*call.function)});
        return lines.size() < kPageCalls;
      });
    } catch (const std::exception& error) {
      missing = format::printable(error.what());
      reader.reset();
    }
    lines.resize(kPageCalls, {missing});
    lock.lock();
    std::erase(wanted_, page);
    if (page_order_.size() == kMaxPages) {
      pages_.erase(page_order_.front());
      page_order_.pop_front();
    }
    page_order_.push_back(page);
    pages_[page] = std::move(lines);
    wake_();
  }
}

CallSearch::CallSearch(const std::string& path, CallFilter filter, Wake wake)
    : filter_(std::move(filter)), thread_([this, path, wake] {
        try {
          search(path, wake);
        } catch (const std::exception&) {
          // The analysis stops at the same damage, and the window shows its message.
        }
        is_running_ = false;
        wake();
      }) {}

CallSearch::~CallSearch() {
  is_running_ = false;
  thread_.join();
}

std::uint64_t CallSearch::count() const {
  const std::lock_guard lock(mutex_);
  return matches_.size();
}

std::uint64_t CallSearch::operator[](std::uint64_t match) const {
  const std::lock_guard lock(mutex_);
  return matches_[match];
}

void CallSearch::search(const std::string& path, Wake wake) {
  using std::chrono::steady_clock;
  format::TraceReader reader =
      format::open_any_trace(format::File::open(path)).reader({.load_large_data = false});
  steady_clock::time_point next_wake;
  read_calls(reader, filter_.first_call, [&](std::uint64_t number, const format::Call& call) {
    if (number >= filter_.end_call || !is_running_) return false;
    if (filter_.draws_only && kind_of(*call.function) != CallKind::kDraw) return true;
    const char* text = filter_.text.c_str();
    if (strcasestr(call.function->name, text) == nullptr &&
        strcasestr(format::call_text(call).c_str(), text) == nullptr) {
      return true;
    }
    const std::lock_guard lock(mutex_);
    matches_.push_back(number);
    if (steady_clock::now() > next_wake) {
      next_wake = steady_clock::now() + std::chrono::milliseconds(100);
      wake();
    }
    return true;
  });
}

}  // namespace glreel::ui
