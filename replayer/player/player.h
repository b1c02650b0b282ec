#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/trace_reader.h"
#include "replayer/image/compare.h"
#include "replayer/image/image.h"
#include "replayer/player/backend.h"
#include "replayer/player/verification.h"

namespace glreel::player {

// A feature that was skipped, with its first use.
struct Unsupported {
  std::string feature;
  std::uint64_t frame = 0;
  std::uint64_t call = 0;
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

  // What a drawable holds now; empty if there is none such. Take it before playing the swap.
  image::Image snapshot(format::DrawableId drawable);
  // The drawable of the last draw or clear: the one that a frame with no swap is seen in.
  format::DrawableId last_drawn() const;

  // Makes a thread's context current, for calls of the caller's own. False if it has none.
  bool enter(format::ThreadId thread);
  // Leaves no context current, so that the caller can use one of its own.
  void leave();
  // Between the trace's names and the back end's, in the context of a thread. 0 if unknown.
  std::uint64_t actual_name(format::ThreadId thread, format::NameKind kind, std::uint64_t recorded);
  std::uint64_t recorded_name(format::ThreadId thread, format::NameKind kind, std::uint64_t actual);
  // The trace's address for a client array's pointer. 0 if unknown.
  std::uint64_t recorded_address(const void* pointer) const;

  const std::vector<Unsupported>& unsupported() const;
  Verification verification() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace glreel::player
