#pragma once

// A trace's calls as text, read on other threads and only where the user looks.

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "inspector/ui/session/worker_process.h"

namespace glreel::ui {

enum class CallKind : std::uint8_t { kOther, kDraw, kViewportState };

struct CallLine {
  std::string text;
  CallKind kind = CallKind::kOther;
};

class CallLines {
 public:
  CallLines(std::string path, Wake wake);
  ~CallLines();

  // None until it has been read.
  std::optional<CallLine> find(std::uint64_t call);
  bool is_reading() const;

 private:
  void serve();

  std::string path_;
  Wake wake_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::uint64_t, std::vector<CallLine>> pages_;
  std::deque<std::uint64_t> page_order_;  // Oldest first.
  std::deque<std::uint64_t> wanted_;      // Newest last.
  bool is_closing_ = false;
  std::thread thread_;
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
  ~CallSearch();

  const CallFilter& filter() const { return filter_; }
  bool is_running() const { return is_running_; }
  std::uint64_t count() const;
  std::uint64_t operator[](std::uint64_t match) const;

 private:
  void search(const std::string& path, Wake wake);

  CallFilter filter_;
  mutable std::mutex mutex_;
  std::deque<std::uint64_t> matches_;
  std::atomic<bool> is_running_ = true;
  std::thread thread_;
};

}  // namespace glreel::ui
