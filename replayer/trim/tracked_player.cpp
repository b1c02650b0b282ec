#include "replayer/trim/tracked_player.h"

namespace glreel::trim {

void TrackedPlayer::play(const format::Event& event) {
  position_ = event.position;
  if (event.kind == format::EventKind::kCall && !player_.enter(position_.thread)) return;
  history_.observe(event, [&] {
    player_.play(event);
    return player_.last_outcome() == player::CallOutcome::kDone;
  });
}

void TrackedPlayer::perform(const format::Event& event) {
  // The keyframe changes contexts on a thread of its own, so the trace's threads keep theirs.
  if (event.kind == format::EventKind::kRecord) position_.thread = UINT32_MAX;
  format::Event placed = event;
  placed.position = position_;
  player_.play(placed);
}

}  // namespace glreel::trim
