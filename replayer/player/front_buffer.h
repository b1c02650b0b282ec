#pragma once

#include <map>

#include "format/call.h"
#include "replayer/player/backend.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

// Follows which of a window's front and back buffers was drawn to last. On some back ends the two
// are one. That does for most programs which use the front: they draw only there, or read it just
// after a swap. There, this reports a call that needs the other picture.
class FrontBufferWatch {
 public:
  FrontBufferWatch(Backend& backend, const format::FunctionTable& gl, GlQueries& queries)
      : backend_(backend), gl_(gl), queries_(queries) {}

  // The functions that choose a buffer. Once one has chosen the front, every call is to be shown.
  static std::span<const format::FunctionId> choosers();
  bool is_active() const { return is_active_; }

  // Before the call.
  void observe(const format::Call& call, Context& context);
  // Enough to know of a draw while this is not active.
  void note_drawing() { has_drawn_since_swap_ = true; }
  void swap(format::DrawableId drawable);
  // For a picture of the back buffer.
  void read_back_buffer(format::DrawableId drawable);
  // Whether the program has drawn since the last swap, and only to the front.
  bool has_drawn_only_to_front(format::DrawableId drawable) const;
  bool has_front_picture(format::DrawableId drawable) const;

 private:
  bool draws_to_window() { return queries_.integer(GL_DRAW_FRAMEBUFFER_BINDING) == 0; }
  void choose(unsigned& choice, unsigned buffers, const Context& context);
  void write(const format::Call& call, const Context& context);
  void read(const Context& context);
  void require(unsigned buffers, unsigned lost);

  Backend& backend_;
  const format::FunctionTable& gl_;
  GlQueries& queries_;
  bool is_active_ = false;
  bool has_drawn_since_swap_ = false;
  std::map<format::DrawableId, unsigned> lost_;  // As in BufferChoice.
};

}  // namespace glreel::player
