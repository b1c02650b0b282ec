#pragma once

#include <compare>
#include "format/open/any_trace.h"
#include "replayer/session/worker/connection.h"
#include "replayer/session/worker/edit_filter.h"
#include "replayer/state/keyframe.h"
#include "replayer/state/origins.h"
#include "replayer/trim/tracked_player.h"

namespace glreel::session {

// A moment in a replay. They are in the order of the trace.
struct Place {
  std::uint64_t frame = 0;
  // Each call has three: the events before it, just before it, and just after it.
  std::uint64_t step = 0;

  static Place frame_start(std::uint64_t frame) { return {frame, 0}; }
  static Place before_call(std::uint64_t frame, std::uint64_t call) {
    return {frame, 3 * call + 2};
  }
  // Between glBegin and glEnd, it is after the glEnd.
  static Place after_call(std::uint64_t frame, std::uint64_t call) { return {frame, 3 * call + 3}; }
  // Before its swap.
  static Place frame_end(std::uint64_t frame) { return {frame, UINT64_MAX}; }
  auto operator<=>(const Place&) const = default;
};

// A replay that can stop at any place, and goes only forwards.
class Cursor {
 public:
  // With `tracks`, it keeps what questions about state and keyframes need.
  Cursor(const format::AnyTrace& trace, player::Backend& backend, Connection& connection,
         bool tracks);
  // For a new cursor: starts at a frame, with what a keyframe rebuilds.
  void start_at(std::uint64_t frame, const state::Keyframe& keyframe,
                const state::Origins& origins);

  std::uint64_t frame() const { return at_.frame; }
  bool is_at_frame_start() const { return at_.step == 0 && !is_altered_; }
  bool can_reach(const Place& place) const;
  bool tracks() const { return tracks_; }

  // Plays up to a place in the current frame. Both throw Cancelled if the parent wants that.
  void play_to(const Place& place, EditFilter* edits = nullptr);
  // Plays the rest of the frame and its swap. False at the end of the trace.
  bool end_frame();
  // The event that comes next; null at the end of the trace.
  const format::Event* next_event();

  // Makes the context of a call current, so that GL can be asked about it. False if there is none.
  // That may end a primitive or a list early, and then the replay cannot go on.
  bool enter_for_reading(const format::Position& at);
  // The call of the last glBegin.
  std::uint64_t last_begin() const { return last_begin_; }

  player::Backend& backend() { return backend_; }
  player::Player& player() { return tracked_.player(); }
  state::History& history() { return tracked_.history(); }
  const state::Origins& origins() const { return origins_; }

 private:
  void play_next(EditFilter* edits);
  void play(const format::Event& event);

  format::TraceReader reader_;
  player::Backend& backend_;
  Connection& connection_;
  bool tracks_;
  trim::TrackedPlayer tracked_;
  state::Origins origins_;

  Place at_;
  std::optional<const format::Event*> next_;
  std::uint64_t events_ = 0;
  std::uint64_t last_begin_ = 0;
  // The replay has left the trace, by an edit or an error. Only `readable_` can then be had again.
  bool is_altered_ = false;
  std::optional<Place> readable_;
  Place asked_;
};

}  // namespace glreel::session
