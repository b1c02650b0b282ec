#pragma once

#include <string>
#include <utility>
#include <vector>

#include <functional>
#include "format/records.h"

namespace glreel::format {
struct FunctionTable;
}

namespace glreel::player {

// What a trace is replayed on: GL functions, and just enough of a window system to run them.
// All use is from one thread. The caller chooses the ids, and passes only ids that it created.
class Backend {
 public:
  virtual ~Backend() = default;

  // "native" or "software".
  virtual std::string name() const = 0;
  // As GL_RENDERER gives it.
  virtual std::string renderer() { return name(); }
  // A driver has an entry for any function, whether or not it has the function. The player then
  // goes by each context's version and extensions.
  virtual bool is_driver() const { return false; }
  // If not, a drawable's front and back buffers are one.
  virtual bool has_front_buffers() const { return true; }

  // The same for every context. A null entry is a function that the back end does not have.
  // With no context current, calls do nothing.
  virtual const format::FunctionTable& functions() const = 0;

  // `share_with` is 0 or a live context. Throws Error when not even a lower version can be made.
  virtual void create_context(const format::ContextCreated& context) = 0;
  // The context is not current.
  virtual void destroy_context(format::ContextId context) = 0;
  // What the recorded driver said of a context, before the context's first call.
  virtual void describe_recorded_driver(const format::DriverInfo& /*driver*/) {}
  // Where the recorded driver laid out the blocks of the program that is about to be linked.
  virtual void describe_recorded_blocks(std::uint32_t /*program*/,
                                        std::span<const format::BlockLayout> /*blocks*/) {}

  // A drawable's contents belong to it, not to a context. Its size may be 0 by 0.
  virtual void create_drawable(const format::Drawable& drawable) = 0;
  // The drawable may be current. Its contents become undefined; viewports do not change.
  virtual void resize_drawable(format::DrawableId drawable, int width, int height) = 0;
  // The drawable is not current.
  virtual void destroy_drawable(format::DrawableId drawable) = 0;

  // Context 0 releases the current one. Drawable 0 is no surface. Any context goes with any
  // drawable. What the previous context drew is visible to the new one.
  virtual void make_current(format::ContextId context, format::DrawableId draw,
                            format::DrawableId read) = 0;

  // Finishes all drawing and copies the back buffer to the front. The back buffer keeps its pixels.
  virtual void swap(format::DrawableId drawable) = 0;

  // Finishes all drawing, and reports what was cut short in it.
  virtual void finish() {}

  // Calls `work` while all of the back end is plain memory of this thread's, so that a fork copies
  // it. Not for a driver.
  virtual void without_threads(const std::function<void()>& work) { work(); }

  // These move out what has been reported since the last time. The player asks after every event.
  // Features that were skipped:
  std::vector<std::string> take_unsupported() { return std::exchange(unsupported_, {}); }
  bool has_unsupported() const { return !unsupported_.empty(); }
  void report_unsupported(std::string feature) { unsupported_.push_back(std::move(feature)); }
  // What was used in place of something else, for the same picture or nearly:
  std::vector<std::string> take_adapted() { return std::exchange(adapted_, {}); }
  bool has_adapted() const { return !adapted_.empty(); }
  void report_adapted(std::string how) { adapted_.push_back(std::move(how)); }
  void report_samples(int used, int recorded) {
    if (used >= recorded) return;
    report_adapted(std::to_string(used) + " samples in place of " + std::to_string(recorded));
  }

  // Asking glGetError after each call would stall a driver that has a thread of its own. So a back
  // end announces its errors, and the player asks only then. One that cannot is always asked.
  bool announces_errors() const { return announces_errors_; }
  bool may_have_error() const { return may_have_error_; }
  void announce_error() { may_have_error_ = true; }
  void note_errors_taken() { may_have_error_ = !announces_errors_; }

 protected:
  // For a context that has just been made current, and may have old errors.
  void set_announces_errors(bool announces) {
    announces_errors_ = announces;
    may_have_error_ = true;
  }

 private:
  std::vector<std::string> unsupported_;
  std::vector<std::string> adapted_;
  bool announces_errors_ = false;
  bool may_have_error_ = true;
};

}  // namespace glreel::player
