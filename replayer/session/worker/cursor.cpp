#include "replayer/session/worker/cursor.h"

namespace glreel::session {

Cursor::Cursor(const format::AnyTrace& trace, player::Backend& backend, Connection& connection,
               bool tracks)
    : reader_(trace.reader()),
      backend_(backend),
      connection_(connection),
      tracks_(tracks),
      tracked_(backend) {}

void Cursor::start_at(std::uint64_t frame, const state::Keyframe& keyframe,
                      const state::Origins& origins) {
  is_altered_ = true;
  format::Position at{.frame = frame};
  const auto play_here = [&](format::Event event) {
    if (const auto* current = event.record_as<format::MakeCurrent>()) at.context = current->context;
    event.position = at;
    tracked_.play(event);
  };
  for (const state::Script* script :
       {&keyframe.objects, &keyframe.drawn_objects, &keyframe.windows, &keyframe.state}) {
    for (const format::StoredEvent& event : script->events()) play_here(*event);
  }
  for (const auto& [thread, current] : keyframe.threads) {
    at.thread = thread;
    play_here(*format::StoredEvent(current));
  }
  origins_ = origins;
  reader_.seek_frame(frame);
  at_ = Place::frame_start(frame);
  is_altered_ = false;
}

bool Cursor::can_reach(const Place& place) const {
  return is_altered_ ? readable_ == place : at_ <= place;
}

const format::Event* Cursor::next_event() {
  if (!next_) {
    const bool was_altered = std::exchange(is_altered_, true);  // In case the trace is damaged.
    next_ = reader_.next();
    is_altered_ = was_altered;
  }
  return *next_;
}

void Cursor::play_to(const Place& place, EditFilter* edits) {
  asked_ = place;
  if (is_altered_ && readable_ == place) return;
  for (format::ThreadId thread = 0; at_ < place || player().is_inside_begin(thread);) {
    const format::Event* event = next_event();
    if (event == nullptr || event->record_as<format::Swap>() != nullptr) return;
    if (event->kind == format::EventKind::kCall &&
        Place::before_call(at_.frame, event->position.call) == place)
      return;
    thread = event->position.thread;
    play_next(edits);
  }
}

bool Cursor::end_frame() {
  play_to(Place::frame_end(at_.frame));
  if (next_event() == nullptr) return false;
  play_next(nullptr);
  return true;
}

void Cursor::play_next(EditFilter* edits) {
  constexpr std::uint64_t kEventsBetweenReports = 64;
  const format::Event& event = *next_event();
  if (++events_ % kEventsBetweenReports == 0) connection_.advance(event.position.call);
  const bool is_edited = edits != nullptr && edits->has_edits();
  const bool was_altered = std::exchange(is_altered_, true);  // In case it throws.
  if (is_edited) {
    edits->pass(event, player(), [this](const format::Event& each) { play(each); });
  } else {
    play(event);
  }
  is_altered_ = was_altered || is_edited;
  const Place after = Place::after_call(at_.frame, event.position.call);
  at_ = event.kind == format::EventKind::kCall       ? after
        : event.record_as<format::Swap>() != nullptr ? Place::frame_start(at_.frame + 1)
                                                     : Place{at_.frame, after.step - 2};
  next_.reset();
}

void Cursor::play(const format::Event& event) {
  if (!tracks_) return player().play(event);
  tracked_.play(event);
  origins_.observe(event, player().last_outcome() == player::CallOutcome::kDone);
  if (event.kind == format::EventKind::kCall &&
      event.call.function->canonical == format::id::glBegin)
    last_begin_ = event.position.call;
}

bool Cursor::enter_for_reading(const format::Position& at) {
  if (!tracked_.enter(at)) return false;
  state::Script closing;
  if (player().is_inside_begin(at.thread)) closing.call(format::id::glEnd);
  if (player().is_compiling_list(at.thread)) closing.call(format::id::glEndList);
  if (closing.empty()) return true;
  is_altered_ = true;
  readable_ = asked_;
  history().gl().perform(closing);
  return true;
}

}  // namespace glreel::session
