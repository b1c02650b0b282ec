#pragma once

#include "replayer/state/history.h"
#include "replayer/state/settings.h"

namespace glreel::state {

// Of the current context, as it stands.
Settings client_settings(LiveGl& gl, const ContextHistory& history);
Settings server_settings(LiveGl& gl, const ContextHistory& history);

struct InitialState {
  Settings client;
  Settings server;
};

// All the state of the current context, with what lies under the tops of its stacks. GL shows that
// only when they are popped, so reading takes the context apart, and put_back() mends it.
class ContextState {
 public:
  // Leaves the stacks empty, and the client state initial.
  ContextState(LiveGl& gl, const ContextHistory& history, const InitialState& initial);

  // From initial state. It leaves out the texture bindings that `is_replaced` picks, given the unit
  // that is active.
  Script script(
      const InitialState& initial,
      const std::function<bool(GLenum unit, GLenum target, GLenum active)>& is_replaced) const;
  // Also undoes any change of bindings since.
  void put_back(LiveGl& gl) const;

 private:
  // The state before each push, and the state now.
  struct Stack {
    format::FunctionId push;
    std::vector<GLbitfield> masks;
    std::vector<Settings> levels;

    Script script(const Settings& from,
                  const std::function<bool(const Script&)>& is_unwanted) const;
  };

  Script script_from(const InitialState& from,
                     const std::function<bool(const Script&)>& is_unwanted) const;

  const ContextHistory& history_;
  GLenum active_unit_;
  Stack client_{id::glPushClientAttrib};
  Stack server_{id::glPushAttrib};
  Script matrices_;
  Script unreadable_;  // And what has been begun and not ended.
};

}  // namespace glreel::state
