#include "inspector/ui/caches/call_lines.h"

#include <utility>
#include "format/call_text.h"

namespace glreel::ui {
namespace {

constexpr std::uint64_t kPageCalls = 128;
constexpr std::size_t kMaxPages = 512;
constexpr std::size_t kMaxWantedPages = 192;  // More than a tall list of search results shows.

format::NumberSet calls_between(std::uint64_t first, std::uint64_t end) {
  return first < end ? format::NumberSet::of_ranges({{first, end - 1, 1}}) : format::NumberSet();
}

}  // namespace

CallLines::CallLines(const std::string& path, Wake wake)
    : thread_(path, {.role = "calls"}, wake, [this](const SessionThread::Failure& failure) {
        while (!asked_.empty()) keep(asked_.front(), {}, format::printable(failure.message));
      }) {}

void CallLines::update() {
  thread_.take_results();
  read_wanted();
}

std::optional<CallLine> CallLines::find(std::uint64_t call) {
  const std::uint64_t page = call / kPageCalls;
  if (const auto found = pages_.find(page); found != pages_.end())
    return found->second[call % kPageCalls];
  if (std::ranges::find(wanted_, page) == wanted_.end()) {
    if (wanted_.size() == kMaxWantedPages) wanted_.pop_back();
    wanted_.push_front(page);
    read_wanted();
  }
  return std::nullopt;
}

void CallLines::read_wanted() {
  if (!asked_.empty() || wanted_.empty()) return;
  asked_ = wanted_;
  thread_.start([this, pages = asked_](session::Session& session) {
    for (const std::uint64_t page : pages) {
      std::vector<CallLine> lines;
      std::string missing = "(not in the trace)";
      try {
        session.list_calls({.calls = calls_between(page * kPageCalls, (page + 1) * kPageCalls)},
                           [&](CallLine& line) {
                             lines.push_back(std::move(line));
                             return true;
                           });
      } catch (const Error& error) {
        if (session.link().is_answering()) throw;
        missing = format::printable(error.what());
      }
      thread_.post([this, page, lines, missing] { keep(page, lines, missing); });
    }
  });
}

void CallLines::keep(std::uint64_t page, std::vector<CallLine> lines, const std::string& missing) {
  std::erase(wanted_, page);
  std::erase(asked_, page);
  if (page_order_.size() == kMaxPages) {
    pages_.erase(page_order_.front());
    page_order_.pop_front();
  }
  page_order_.push_back(page);
  lines.resize(kPageCalls, {.text = missing});
  pages_[page] = std::move(lines);
}

// The analysis stops at the same damage as a search, and the window shows its message.
CallSearch::CallSearch(const std::string& path, CallFilter filter, Wake wake)
    : filter_(std::move(filter)),
      thread_(path, {.role = "search"}, wake,
              [this](const SessionThread::Failure&) { is_running_ = false; }) {
  thread_.start([this](session::Session& session) {
    const session::ListCalls question{.calls = calls_between(filter_.first_call, filter_.end_call),
                                      .form = session::LineForm::kNone,
                                      .text = filter_.text,
                                      .only_drawing = filter_.draws_only};
    const auto add = [this](session::Answer& answer) {
      thread_.post(
          [this, lines = std::move(session::WorkerLink::expect<session::CallLines>(answer).lines)] {
            for (const CallLine& line : lines) matches_.push_back(line.call);
          });
    };
    session::Answer last = session.link().ask_for<session::CallLines>(question, {}, add);
    add(last);
    thread_.post([this] { is_running_ = false; });
  });
}

}  // namespace glreel::ui
