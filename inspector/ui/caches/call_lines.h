#pragma once

// A trace's calls as text, read on other threads and only where the user looks.

#include <deque>
#include <map>

#include "inspector/ui/caches/session_thread.h"

namespace glreel::ui {

using session::CallLine;

class CallLines {
 public:
  CallLines(const std::string& path, Wake wake);

  // Takes in what has arrived.
  void update();
  // None until it has been read.
  std::optional<CallLine> find(std::uint64_t call);
  bool is_reading() const { return !wanted_.empty(); }

 private:
  void read_wanted();
  void keep(std::uint64_t page, std::vector<CallLine> lines, const std::string& missing);

  std::map<std::uint64_t, std::vector<CallLine>> pages_;
  std::deque<std::uint64_t> page_order_;  // Oldest first.
  std::deque<std::uint64_t> wanted_;      // Newest first.
  std::deque<std::uint64_t> asked_;       // Those that the thread is reading.
  SessionThread thread_;
};

struct CallFilter {
  std::uint64_t first_call = 0;
  std::uint64_t end_call = 0;
  std::string text;  // In any case.
  bool draws_only = false;

  bool operator==(const CallFilter&) const = default;
};

// Gathers the calls that pass a filter. They can be read while it runs.
class CallSearch {
 public:
  CallSearch(const std::string& path, CallFilter filter, Wake wake);

  // Takes in what has arrived.
  void update() { thread_.take_results(); }
  const CallFilter& filter() const { return filter_; }
  bool is_running() const { return is_running_; }
  std::uint64_t count() const { return matches_.size(); }
  std::uint64_t operator[](std::uint64_t match) const { return matches_[match]; }

 private:
  CallFilter filter_;
  std::deque<std::uint64_t> matches_;
  bool is_running_ = true;
  SessionThread thread_;
};

}  // namespace glreel::ui
