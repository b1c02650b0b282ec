#pragma once

#include "replayer/state/live_gl.h"

namespace glreel::state {

// A new context of our own, which is current for as long as this lives. None is current afterwards.
class HelperContext {
 public:
  HelperContext(LiveGl& gl, format::ContextCreated description, const format::Drawable& drawable)
      : gl_(gl) {
    description.context = kId;
    gl.perform(opening_.add(description).add(format::MakeCurrent{kId, drawable, drawable}));
  }
  ~HelperContext() { gl_.perform(closing()); }
  HelperContext(const HelperContext&) = delete;
  HelperContext& operator=(const HelperContext&) = delete;

  // The script between the records of such a context.
  Script around(const Script& script) const { return Script(opening_).add(script).add(closing()); }

 private:
  // The highest id that a trace's context can have. No recorder counts that far.
  static constexpr format::ContextId kId = INT32_MAX;

  static Script closing() {
    return Script().add(format::MakeCurrent{}).add(format::ContextDestroyed{kId});
  }

  LiveGl& gl_;
  Script opening_;
};

}  // namespace glreel::state
