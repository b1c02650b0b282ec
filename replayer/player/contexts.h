#pragma once

#include <functional>
#include <map>
#include <memory>

#include "format/records.h"
#include "replayer/image/image.h"
#include "replayer/player/backend.h"
#include "replayer/player/context.h"

namespace glreel::player {

// Plays the window system's part: contexts, drawables, and what is current on each recorded thread.
// All threads are replayed on one, by making each one's context current when its turn comes.
class Contexts {
 public:
  using Binding = format::ThreadBinding;

  // `on_first_use` is called with each context when it has just become current for the first time.
  Contexts(Backend& backend, std::function<void(Context&)> on_first_use)
      : backend_(backend), on_first_use_(std::move(on_first_use)) {}
  ~Contexts();
  Contexts(const Contexts&) = delete;
  Contexts& operator=(const Contexts&) = delete;

  // Ignores records that are not the window system's. Throws Error for an unknown context.
  void apply(const format::Record& record, format::ThreadId thread);

  // Makes the thread's context current, and returns it; null if the thread has none.
  Context* enter(format::ThreadId thread) {
    return is_entered(thread) ? entered_context_ : switch_to(thread);
  }
  bool is_entered(format::ThreadId thread) const { return thread == entered_thread_; }
  // Without making it current.
  Context* context_of(format::ThreadId thread);
  // Leaves no context current, until the next enter().
  void leave();

  // Notes that the entered thread drew. Its drawable is kept until another is drawn to, because
  // a last frame with no swap is looked at only after the program has cleaned up.
  void note_drawing() {
    if (bound_.draw != last_drawn_) set_last_drawn(bound_.draw);
  }
  format::DrawableId last_drawn() const { return last_drawn_; }

  const std::map<format::ThreadId, Binding>& threads() const { return threads_; }
  // With its last size. Destroyed ones are remembered; one never seen has id 0.
  format::Drawable drawable(format::DrawableId id) const;
  bool is_alive(format::DrawableId id) const {
    return drawables_.contains(id) && !doomed_drawables_.contains(id);
  }

  // Empty for an unknown drawable. Disturbs no state of any recorded context.
  image::Image snapshot(format::DrawableId drawable, bool of_front = false);

 private:
  struct OpenDrawable {
    format::Drawable description;
    format::Api api = format::Api::kGl;  // Of the last context bound to it.
    format::ContextId reader = 0;        // Ours, for snapshots.
  };

  void create(const format::ContextCreated& created);
  void describe(const format::DriverInfo& driver);
  void make_current(const format::MakeCurrent& current, format::ThreadId thread);
  void prepare(const format::Drawable& drawable, format::Api api);
  void resize(format::DrawableId drawable, int width, int height);
  void set_last_drawn(format::DrawableId drawable);
  // A window system destroys a context or a drawable only once no thread has it current.
  void destroy_unused();
  void destroy_drawable(format::DrawableId drawable);
  Context* switch_to(format::ThreadId thread);
  void bind(const Binding& binding);

  Backend& backend_;
  std::function<void(Context&)> on_first_use_;
  std::map<format::ContextId, Context> contexts_;
  std::map<format::ContextId, std::string> refused_contexts_;      // With what to say of each.
  std::map<format::ContextId, std::weak_ptr<ShareGroup>> groups_;  // Of destroyed contexts too.
  std::map<format::DrawableId, OpenDrawable> drawables_;
  std::map<format::DrawableId, format::Drawable> destroyed_drawables_;
  std::map<format::ThreadId, Binding> threads_;
  std::set<format::ContextId> doomed_contexts_;
  std::set<format::DrawableId> doomed_drawables_;
  format::ContextId next_reader_ = UINT32_MAX;
  format::DrawableId last_drawn_ = 0;

  Binding bound_;
  std::uint64_t entered_thread_ = UINT64_MAX;  // Not a thread's id while none is entered.
  Context* entered_context_ = nullptr;
};

}  // namespace glreel::player
