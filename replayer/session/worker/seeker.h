#pragma once

#include <memory>
#include "replayer/process/checkpoints.h"
#include "replayer/session/worker/cursor.h"

namespace glreel::session {

// A question's trip to a place in the trace.
struct Visit {
  Place place;
  bool edits = false;  // It changes the frame, so `place` is the frame's start.
  bool reads_state = false;
  bool may_return = true;  // More of the same frame is likely to be wanted.
  // Gets a cursor in the place's frame, and not past the place. It may be called more than once.
  std::function<void(Cursor&)> work;
  // May get a cursor at the start of an earlier frame, and play on in that frame.
  std::function<void(Cursor&)> on_the_way = [](Cursor&) {};
  // What the last of those two has found is right, and can be sent.
  std::function<void()> commit = [] {};
};

using BackendMaker = std::function<std::unique_ptr<player::Backend>()>;

// What it takes to replay the open trace.
struct Replayable {
  const format::AnyTrace& trace;
  format::TraceReader& index;  // For looking ahead. It may be left anywhere.
  Connection& connection;
  BackendMaker make_backend;
};

// Brings a replay to any place.
class Seeker {
 public:
  virtual ~Seeker() = default;
  virtual void visit(const Visit& visit) = 0;
  // Does a little of the work that another visit to the last frame would need. False if none is
  // left.
  virtual bool prepare() { return false; }
  // What the back end has skipped so far.
  virtual std::vector<player::Unsupported> unsupported() = 0;
};

// Checkpoints are about this many frames apart, so that no place is far from one.
inline std::uint64_t checkpoint_spacing(const format::Summary& trace) {
  constexpr std::uint64_t kCheckpoints = 64;
  return std::max<std::uint64_t>(trace.frames() / kCheckpoints, 8);
}

// Goes back by starting again from frame 0. It costs nothing for questions that come in order.
std::unique_ptr<Seeker> make_plain_seeker(Replayable replayable);

// For the software back end, whose state is all in this process: it parks forks. A visit that goes
// back ends this process, and a parked one throws Resumed with the `question` of that time.
struct Resumed {
  std::string question;
};
std::unique_ptr<Seeker> make_fork_seeker(Replayable replayable, process::Checkpoints& checkpoints,
                                         const std::string& question);

// For a driver: it keeps keyframes, and trusts each only for frames that it is seen to rebuild.
std::unique_ptr<Seeker> make_keyframe_seeker(Replayable replayable);

}  // namespace glreel::session
