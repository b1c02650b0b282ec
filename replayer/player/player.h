#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/base/number_set.h"
#include "format/trace_reader.h"
#include "replayer/image/compare.h"
#include "replayer/image/image.h"
#include "replayer/player/backend.h"
#include "replayer/player/remarks.h"
#include "replayer/player/target.h"
#include "replayer/player/verification.h"

namespace glreel::player {

// Which pictures Player::picture() is to give.
struct PictureOptions {
  Target target;  // From resolve_target().
  format::NumberSet frames{"all"};
  // A frame that draws off screen may read back several pictures. The last is the frame's own.
  std::function<void(std::uint64_t frame, const image::Image&)> on_earlier_read_back;
};

// Plays events on a back end. The caller reads them from a trace, from its start and with large
// data loaded, and is free to stop, change one, or add its own. replay.h does the usual loop.
class Player {
 public:
  // With a tolerance, reference images, read-backs and viewport queries are verified.
  explicit Player(Backend& backend, const std::optional<image::Tolerance>& verify = {});
  // Destroys the contexts and drawables that it made, so the back end can be used again.
  ~Player();

  // Throws Error, naming the call, for an event that cannot be right.
  void play(const format::Event& event);

  // Of the last call that was played. An error between glBegin and glEnd is seen only at glEnd.
  CallOutcome last_outcome() const;

  // At the end of the replay: what is cut short in drawing is known only once that is done.
  void finish();

  // Before the first event. By default, pictures are of windows.
  void want_pictures(PictureOptions options);
  // Of the frame that is seen in that drawable; empty if it has none. Take it before the swap.
  image::Image picture(format::DrawableId drawable);
  // What a drawable holds now; empty if there is none such. Take it before playing the swap.
  image::Image snapshot(format::DrawableId drawable);
  // At the end of a frame with no swap. Gives the drawable that it is seen in, that of the last
  // draw or clear. The next picture is of its front buffer, if the frame drew only there.
  format::DrawableId end_without_swap();
  // Since its last swap it was drawn to only in its front buffer, and the back end has one.
  bool has_front_picture(format::DrawableId drawable) const;

  const std::map<format::ThreadId, format::ThreadBinding>& threads() const;
  // With its last size. Destroyed ones are remembered; one never seen has id 0.
  format::Drawable drawable(format::DrawableId id) const;
  bool is_alive(format::DrawableId id) const;

  // Makes a thread's context current, for calls of the caller's own. False if it has none.
  bool enter(format::ThreadId thread);
  // Of a thread's context. In either case, most calls of the caller's own would not take effect.
  bool is_inside_begin(format::ThreadId thread) const;
  bool is_compiling_list(format::ThreadId thread) const;
  // Leaves no context current, so that the caller can use one of its own.
  void leave();
  // Between the trace's names and the back end's, in the context of a thread. 0 if unknown.
  std::uint64_t actual_name(format::ThreadId thread, format::NameKind kind, std::uint64_t recorded);
  std::uint64_t recorded_name(format::ThreadId thread, format::NameKind kind, std::uint64_t actual);
  // The trace's address for a client array's pointer. 0 if unknown.
  std::uint64_t recorded_address(const void* pointer) const;

  const Remarks& remarks() const;
  const std::vector<Unsupported>& unsupported() const { return remarks().unsupported.items(); }
  Verification verification() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace glreel::player
