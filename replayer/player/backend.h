#pragma once

#include <string>
#include <utility>
#include <vector>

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

  // The same for every context. A null entry is a function that the back end does not have.
  // With no context current, calls do nothing.
  virtual const format::FunctionTable& functions() const = 0;

  // `share_with` is 0 or a live context. Throws Error when no such context can be made.
  virtual void create_context(const format::ContextCreated& context) = 0;
  // The context is not current.
  virtual void destroy_context(format::ContextId context) = 0;
  // What the recorded driver said of a context, before the context's first call.
  virtual void describe_recorded_driver(const format::DriverInfo& /*driver*/) {}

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

  // Moves out the names of the features that calls have asked for since the last time, and that
  // were skipped. The player asks after every call for which has_unsupported() is true.
  std::vector<std::string> take_unsupported() { return std::exchange(unsupported_, {}); }
  bool has_unsupported() const { return !unsupported_.empty(); }
  void report_unsupported(std::string feature) { unsupported_.push_back(std::move(feature)); }

 private:
  std::vector<std::string> unsupported_;
};

}  // namespace glreel::player
