#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include "format/base/error.h"

namespace glreel::process {

class TimedOut : public Error {
 public:
  TimedOut() : Error("the time limit was reached") {}
};

class Stopped : public Error {
 public:
  Stopped() : Error("the work was stopped") {}
};

// How long to wait for another process. By default, for ever.
struct Patience {
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kCheckInterval{10};

  std::optional<Clock::time_point> deadline;
  std::function<bool()> is_stopped;

  static Patience for_seconds(double seconds, std::function<bool()> is_stopped) {
    constexpr double kYear = 3e7;
    const std::chrono::duration<double> time(std::min(seconds, kYear));
    return {Clock::now() + std::chrono::duration_cast<Clock::duration>(time),
            std::move(is_stopped)};
  }

  bool is_endless() const { return !deadline && !is_stopped; }
  // Throws TimedOut or Stopped.
  void check() const {
    if (is_stopped && is_stopped()) throw Stopped();
    if (deadline && Clock::now() >= *deadline) throw TimedOut();
  }
};

}  // namespace glreel::process
