#include <array>
#include <chrono>
#include <deque>
#include <map>
#include <set>
#include <string_view>
#include "replayer/session/worker/keyframe_store.h"
#include "replayer/session/worker/seeker.h"

namespace glreel::session {
namespace {

using KeyframePointer = std::shared_ptr<const StoredKeyframe>;

class KeyframeSeeker final : public Seeker {
 public:
  explicit KeyframeSeeker(Replayable replayable)
      : replayable_(std::move(replayable)), target_(resolved_target(replayable_.index)) {}

  void visit(const Visit& visit) override {
    const std::uint64_t frame = visit.place.frame;
    likely_frame_ = visit.may_return ? std::optional(frame) : std::nullopt;
    if (!lead_.cursor) start(lead_, nullptr);
    if (!visit.edits && lead_.cursor->can_reach(visit.place)) {
      lead_to(frame, visit);
      if (visit.may_return) keep_frame(*lead_.cursor);
      // Reading inside a primitive or a list would end it early, and no keyframe could mend the
      // lead.
      if (visit.reads_state) lead_.cursor->play_to(visit.place);
      if (!visit.reads_state || !is_amid_command(*lead_.cursor)) {
        visit.work(*lead_.cursor);
        return visit.commit();
      }
    }
    // The others are checked against what the lead drew.
    if (!pictures_.contains(frame)) lead_through(frame, visit);
    while (!answer_from_frame(visit) && !answer_from_run(visit)) continue;
    visit.commit();
  }

  // Most of the cost of going back in a frame is the driver's: it makes contexts and compiles
  // shaders.
  bool prepare() override {
    const KeyframePointer keyframe = likely_frame_ ? keyframe_of(*likely_frame_) : nullptr;
    if (!keyframe) return false;
    const Place place = Place::frame_start(keyframe->first);
    try {
      if (!can_serve(*spare_, keyframe, place)) {
        start(*spare_, keyframe);
      } else if (checked_.contains(check_of(*spare_, place))) {
        return false;
      } else if (!pictures_.contains(place.frame)) {
        lead_through(place.frame, {place});
      } else {
        use(*spare_);
        if (draws_like_lead(*spare_)) checked_.insert(check_of(*spare_, place));
      }
    } catch (const Error&) {
      return false;  // A question that needs this work will meet the error, and report it.
    }
    return true;
  }

  std::vector<player::Unsupported> unsupported() override {
    return lead_.cursor->player().unsupported();
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr std::size_t kMostFrames = 4;  // With keyframes of their own.

  struct Replay {
    std::unique_ptr<player::Backend> backend;
    std::optional<Cursor> cursor;
    KeyframePointer source;  // Null if it began at frame 0.
  };

  // The first frame and the end of a keyframe, and a frame whose picture it has given.
  using Check = std::array<std::uint64_t, 3>;

  static Check check_of(const Replay& replay, const Place& place) {
    return {replay.source->first, replay.source->end, place.frame};
  }

  static bool can_serve(const Replay& replay, const KeyframePointer& source, const Place& place) {
    return replay.cursor && replay.source == source && replay.cursor->can_reach(place);
  }

  static bool is_amid_command(Cursor& cursor) {
    return std::ranges::any_of(cursor.history().contexts(), [](const auto& each) {
      return each.second.is_inside_begin || each.second.open_list;
    });
  }

  static player::Target resolved_target(format::TraceReader& reader) {
    reader.seek_frame(0);
    return player::resolve_target({}, reader);
  }

  // Each replay has a back end of its own, and only one of them can have a context current.
  Cursor& use(Replay& replay) {
    if (current_ != nullptr && current_ != &replay && current_->cursor)
      current_->cursor->player().leave();
    current_ = &replay;
    return *replay.cursor;
  }

  void start(Replay& replay, const KeyframePointer& source) {
    if (current_ != nullptr && current_->cursor) current_->cursor->player().leave();
    replay.cursor.reset();
    if (!replay.backend) replay.backend = replayable_.make_backend();
    replay.cursor.emplace(replayable_.trace, *replay.backend, replayable_.connection, true);
    replay.source = source;
    use(replay).player().want_pictures({target_});
    if (source) replay.cursor->start_at(source->first, source->keyframe, source->origins);
  }

  // Plays to the end of the frame, and gives a hash of its picture.
  static std::size_t finish_picture(Cursor& cursor) {
    cursor.play_to(Place::frame_end(cursor.frame()));
    const format::Event* end = cursor.next_event();
    const image::Image image =
        cursor.player().picture(end != nullptr ? end->record_as<format::Swap>()->drawable
                                               : cursor.player().end_without_swap());
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(image.rgb.data()), image.rgb.size()});
  }

  static void end_frame_before(Cursor& cursor, std::uint64_t frame) {
    if (!cursor.end_frame()) throw Error("the trace ends before frame " + std::to_string(frame));
  }

  void lead_to(std::uint64_t frame, const Visit& visit) {
    Cursor& lead = use(lead_);
    for (;; end_frame_before(lead, frame)) {
      const bool is_due = lead.frame() >= next_keyframe_ || time_left_ < Clock::duration::zero();
      if (lead.is_at_frame_start() && is_due) keep_run(lead);
      if (lead.frame() == frame) return;
      if (lead.is_at_frame_start()) {
        visit.on_the_way(lead);
        visit.commit();
      }
      const Clock::time_point start = Clock::now();
      pictures_[lead.frame()] = finish_picture(lead);
      time_left_ -= frame_times_.emplace_back(Clock::now() - start);
    }
  }

  void lead_through(std::uint64_t frame, const Visit& visit) {
    // After an error in the trace.
    if (!lead_.cursor->can_reach(Place::frame_end(frame))) start(lead_, nullptr);
    lead_to(frame, visit);
    keep_frame(*lead_.cursor);
    pictures_[frame] = finish_picture(*lead_.cursor);
  }

  void keep_run(Cursor& lead) {
    const format::Summary& summary = replayable_.index.summary();
    const std::uint64_t frame = lead.frame();
    const std::uint64_t frames_left = summary.frames() - std::min(frame, summary.frames());
    // Runs leave room for single frames, of which the stepper and the spare may each hold one more.
    const std::uint64_t room =
        store_.room() - std::min<std::uint64_t>(store_.room(), kMostFrames + 2);
    // The first has all that later ones share, so its size says little.
    const std::uint64_t length =
        std::max(checkpoint_spacing(summary), runs_.size() < 2 ? 0 : frames_left / (room + 1));
    next_keyframe_ = frame + length;
    time_left_ = room > 0 ? time_for_run(length) : Clock::duration::max();
    if (const KeyframePointer keyframe = store_.take(lead, next_keyframe_, replayable_.index))
      runs_[frame] = keyframe;
  }

  // A run ends early where its frames are much slower than usual.
  Clock::duration time_for_run(std::uint64_t frames) {
    constexpr Clock::duration kLeast = std::chrono::seconds(1);
    if (frame_times_.empty()) return kLeast;
    const auto median = frame_times_.begin() + std::ssize(frame_times_) / 2;
    std::ranges::nth_element(frame_times_, median);
    return std::max(kLeast, *median * static_cast<Clock::rep>(frames) * 3 / 2);
  }

  KeyframePointer keyframe_of(std::uint64_t frame) const {
    const auto found = std::ranges::find_if(
        frames_, [&](const KeyframePointer& each) { return each->first == frame; });
    return found != frames_.end() ? *found : nullptr;
  }

  void keep_frame(Cursor& cursor) {
    const std::uint64_t frame = cursor.frame();
    if (!cursor.is_at_frame_start() || frame == 0 || keyframe_of(frame) ||
        unfit_frames_.contains(frame))
      return;
    if (frames_.size() == kMostFrames) frames_.pop_front();
    if (const KeyframePointer keyframe = store_.take(cursor, frame + 1, replayable_.index)) {
      frames_.push_back(keyframe);
    } else {
      unfit_frames_.insert(frame);
    }
  }

  // Plays to the end of the frame. A keyframe that does not give its picture is never used again.
  bool draws_like_lead(Replay& replay) {
    Cursor& cursor = *replay.cursor;
    if (!replay.source || finish_picture(cursor) == pictures_.at(cursor.frame())) return true;
    if (std::erase(frames_, replay.source) > 0) unfit_frames_.insert(cursor.frame());
    std::erase_if(runs_, [&](const auto& each) { return each.second == replay.source; });
    replay.cursor.reset();
    return false;
  }

  // An answer is checked after it is found, which takes one replay of the frame. False if it fails.
  bool work_and_check(Replay& replay, const Visit& visit) {
    if (!replay.source || checked_.contains(check_of(replay, visit.place))) {
      visit.work(use(replay));
      return true;
    }
    if (!visit.edits) visit.work(use(replay));
    const bool can_finish = replay.cursor->can_reach(Place::frame_end(visit.place.frame));
    // Work that leaves the trace is checked by a replay of its own, and then done again.
    const bool is_done = !visit.edits && can_finish;
    if (!can_finish && !arrive(replay, KeyframePointer(replay.source), {visit.place})) return false;
    if (!draws_like_lead(replay)) return false;
    checked_.insert(check_of(replay, visit.place));
    return is_done || (arrive(replay, KeyframePointer(replay.source), {visit.place}) &&
                       work_and_check(replay, visit));
  }

  // Brings a replay from `source` into the visit's frame. False if a frame on the way fails its
  // check.
  bool arrive(Replay& replay, const KeyframePointer& source, const Visit& visit) {
    if (!can_serve(replay, source, visit.place)) start(replay, source);
    for (Cursor& cursor = use(replay); cursor.frame() < visit.place.frame;
         end_frame_before(cursor, visit.place.frame)) {
      const bool is_passed = cursor.is_at_frame_start();
      if (is_passed) visit.on_the_way(cursor);
      if (!draws_like_lead(replay)) return false;
      if (is_passed) visit.commit();
    }
    return true;
  }

  bool answer_from_frame(const Visit& visit) {
    const KeyframePointer keyframe = keyframe_of(visit.place.frame);
    if (!keyframe) return false;
    if (!can_serve(*stepper_, keyframe, visit.place) && can_serve(*spare_, keyframe, visit.place))
      std::swap(stepper_, spare_);
    return arrive(*stepper_, keyframe, visit) && work_and_check(*stepper_, visit);
  }

  bool answer_from_run(const Visit& visit) {
    const std::uint64_t frame = visit.place.frame;
    const auto after = runs_.upper_bound(frame);
    const bool is_covered = after != runs_.begin() && std::prev(after)->second->end > frame;
    if (!arrive(walker_, is_covered ? std::prev(after)->second : nullptr, visit)) return false;
    if (visit.may_return || visit.edits) keep_frame(*walker_.cursor);
    // An edit would leave the walker of no use for the next frame.
    return !(visit.edits && keyframe_of(frame)) && work_and_check(walker_, visit);
  }

  Replayable replayable_;
  player::Target target_;
  Replay lead_;    // From frame 0. It takes the keyframes of runs, and hashes each frame's picture.
  Replay walker_;  // From the keyframe of a run.
  // From the keyframe of one frame. The spare waits at its start.
  std::unique_ptr<Replay> stepper_ = std::make_unique<Replay>();
  std::unique_ptr<Replay> spare_ = std::make_unique<Replay>();
  std::optional<std::uint64_t> likely_frame_;
  Replay* current_ = nullptr;

  KeyframeStore store_;
  std::map<std::uint64_t, KeyframePointer> runs_;
  std::uint64_t next_keyframe_ = checkpoint_spacing(replayable_.index.summary());
  Clock::duration time_left_ = Clock::duration::max();  // Of the lead's run.
  std::vector<Clock::duration> frame_times_;            // In no order.
  std::deque<KeyframePointer> frames_;                  // The oldest first.
  std::set<std::uint64_t> unfit_frames_;
  std::map<std::uint64_t, std::size_t> pictures_;
  std::set<Check> checked_;
};

}  // namespace

std::unique_ptr<Seeker> make_keyframe_seeker(Replayable replayable) {
  return std::make_unique<KeyframeSeeker>(std::move(replayable));
}

}  // namespace glreel::session
