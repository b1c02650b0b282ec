#include "replayer/player/replay.h"

#include <chrono>
#include <thread>

namespace glreel::player {
namespace {

// Holds each swap back until its recorded time, counted from the first. A replay that falls behind
// does not hurry to catch up.
class Pacer {
 public:
  void wait_for(std::uint64_t time_ns) {
    const auto now = std::chrono::steady_clock::now();
    // A repeated frame takes as long as it did the first time.
    if (due_ && time_ns > last_ns_) interval_ = std::chrono::nanoseconds(time_ns - last_ns_);
    due_ = std::max(due_.value_or(now) + interval_, now);
    last_ns_ = time_ns;
    std::this_thread::sleep_until(*due_);
  }

 private:
  std::optional<std::chrono::steady_clock::time_point> due_;
  std::chrono::nanoseconds interval_{0};
  std::uint64_t last_ns_ = 0;
};

bool destroys(const format::Record& record) {
  return std::holds_alternative<format::ContextDestroyed>(record) ||
         std::holds_alternative<format::DrawableDestroyed>(record);
}

}  // namespace

std::uint64_t replay(format::TraceReader& reader, Player& player, const ReplayOptions& options) {
  const format::Summary& summary = reader.summary();
  const std::uint64_t last_frame = summary.frames() - 1;
  std::uint64_t played = 0;
  std::uint64_t repeats = 0;
  Pacer pacer;
  const auto end_frame = [&](std::uint64_t frame, format::DrawableId drawable, std::uint64_t call) {
    ++played;
    return !options.on_frame || options.on_frame({frame, drawable, repeats > 0, call});
  };
  const auto will_repeat = [&](std::uint64_t frame) {
    return frame == last_frame && repeats < options.loops;
  };

  for (;;) {
    const format::Event* event = reader.next();
    if (event == nullptr) {
      if (!summary.drew_after_last_swap) break;
      if (!end_frame(last_frame, player.end_without_swap(), summary.calls) ||
          !will_repeat(last_frame))
        break;
    } else if (event->kind != format::EventKind::kRecord) {
      player.play(*event);
      continue;
    } else {
      const std::uint64_t frame = event->position.frame;
      const auto* swap = std::get_if<format::Swap>(event->record);
      if (swap != nullptr && options.realtime) pacer.wait_for(swap->time_ns);
      if (swap != nullptr && !end_frame(frame, swap->drawable, event->position.call)) break;
      if (!will_repeat(frame) || !destroys(*event->record)) player.play(*event);
      if (swap == nullptr || !will_repeat(frame)) continue;
    }
    ++repeats;
    reader.seek_frame(last_frame);
  }
  player.finish();
  return played;
}

}  // namespace glreel::player
