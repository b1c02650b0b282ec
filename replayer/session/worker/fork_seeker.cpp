#include "replayer/process/crash_report.h"
#include "replayer/session/worker/seeker.h"

namespace glreel::session {
namespace {

// With one cursor.
class ForwardSeeker : public Seeker {
 public:
  explicit ForwardSeeker(Replayable replayable) : replayable_(std::move(replayable)) {}

  void visit(const Visit& visit) override {
    rewind_for(visit);
    while (cursor_->frame() < visit.place.frame) {
      if (cursor_->is_at_frame_start()) {
        at_frame_start(false);
        visit.on_the_way(*cursor_);
        visit.commit();
      }
      if (!cursor_->end_frame())
        throw Error("the trace ends before frame " + std::to_string(visit.place.frame));
    }
    if (cursor_->is_at_frame_start()) at_frame_start(visit.may_return || visit.edits);
    visit.work(*cursor_);
    visit.commit();
  }

  std::vector<player::Unsupported> unsupported() override {
    return cursor_->player().unsupported();
  }

 protected:
  virtual void rewind_for(const Visit& visit) {
    if (!cursor_ || !cursor_->can_reach(visit.place) || (visit.reads_state && !cursor_->tracks()))
      start(visit.reads_state);
  }
  virtual void at_frame_start(bool /*is_wanted_again*/) {}

  void start(bool tracks) {
    cursor_.reset();
    backend_ = replayable_.make_backend();
    cursor_.emplace(replayable_.trace, *backend_, replayable_.connection, tracks);
  }

  Replayable replayable_;
  std::unique_ptr<player::Backend> backend_;
  std::optional<Cursor> cursor_;
};

class ForkSeeker final : public ForwardSeeker {
 public:
  ForkSeeker(Replayable replayable, process::Checkpoints& checkpoints, const std::string& question)
      : ForwardSeeker(std::move(replayable)), checkpoints_(checkpoints), question_(question) {}

 private:
  using Clock = std::chrono::steady_clock;

  void rewind_for(const Visit& visit) override {
    if (!cursor_) {
      start(true);
      park(false);
    }
    const std::uint64_t frame = visit.place.frame;
    if (!cursor_->can_reach(visit.place) || checkpoints_.last_until(frame) > cursor_->frame())
      checkpoints_.hand_over(frame, question_);
    // The time between questions is no replay's.
    since_ = Clock::now() - std::min(busy_, Clock::now() - since_);
  }

  void at_frame_start(bool is_wanted_again) override {
    // Frames that load can each take longer than all others.
    constexpr std::chrono::milliseconds kLongest{1000};
    const std::uint64_t frame = cursor_->frame();
    const std::uint64_t frames =
        frame - std::max(checkpoints_.last_until(frame).value_or(0), parked_);
    busy_ = Clock::now() - since_;
    if (frames == 0) return;
    const bool is_far = frame - spaced_ >= checkpoint_spacing(replayable_.index.summary());
    const bool is_due = is_far || busy_ > kLongest;
    if (is_due || is_wanted_again) park(!is_due);
  }

  void park(bool brief) {
    parked_ = cursor_->frame();
    if (!brief) spaced_ = parked_;
    if (!brief) busy_ = {};
    std::optional<std::string> question;
    backend_->without_threads([&] { question = checkpoints_.park(parked_, brief); });
    since_ = Clock::now() - busy_;
    if (!question) return;
    process::watch_memory(kLastWordsDescriptor, "", kOverMemory);
    throw Resumed{std::move(*question)};
  }

  process::Checkpoints& checkpoints_;
  const std::string& question_;
  // The frames of this replay's last checkpoint, and of its last that was not brief.
  std::uint64_t parked_ = 0;
  std::uint64_t spaced_ = 0;
  // The time spent replaying since that one, and when it would have begun with no pause.
  Clock::duration busy_{};
  Clock::time_point since_;
};

}  // namespace

std::unique_ptr<Seeker> make_plain_seeker(Replayable replayable) {
  return std::make_unique<ForwardSeeker>(std::move(replayable));
}

std::unique_ptr<Seeker> make_fork_seeker(Replayable replayable, process::Checkpoints& checkpoints,
                                         const std::string& question) {
  return std::make_unique<ForkSeeker>(std::move(replayable), checkpoints, question);
}

}  // namespace glreel::session
