#pragma once

#include "replayer/state/live_gl.h"

namespace glreel::state {

struct ContextHistory;

// Keeps the calls of a display list that is being compiled. GL copies arrays and pixels into a list
// as the client state of that moment describes them, so that state is kept too.
class ListRecorder {
 public:
  ListRecorder(LiveGl& gl, const format::Call& new_list);

  GLuint name() const { return name_; }
  bool executes() const { return executes_; }

  // Takes every call up to glEndList, before it is made.
  void add_call(LiveGl& gl, const ContextHistory& context, const format::Call& call);
  void add_write(const format::Event& write);
  // Compiles the list again in a context with initial state, and leaves that state as it is.
  Script finish() const;

 private:
  GLuint name_;
  bool executes_;
  GLuint program_;  // Whose uniform locations the list's calls have.
  Script calls_;

  bool arrays_have_changed_ = true;
  bool uses_arrays_ = false;
  std::optional<GLint> restart_index_;
  // Nothing can be asked after glBegin, so the arrays are read before it, in case they are needed.
  Script waiting_arrays_;
  std::size_t waiting_at_ = 0;
  Script waiting_writes_;  // They must follow the pointers to their memory.
};

}  // namespace glreel::state
