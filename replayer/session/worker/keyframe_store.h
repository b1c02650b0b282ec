#pragma once

#include <memory>
#include <unordered_map>
#include "replayer/session/worker/cursor.h"

namespace glreel::session {

// All that a run of frames needs of those before it.
struct StoredKeyframe {
  std::uint64_t first = 0;
  std::uint64_t end = 0;  // One past its last frame.
  state::Keyframe keyframe;
  state::Origins origins;
};

// Takes keyframes, and counts their memory. Large data that several have is kept once.
class KeyframeStore {
 public:
  // Of a cursor at the start of a frame. Null if its state cannot be rebuilt, or would be over the
  // limit on the memory of checkpoints.
  std::shared_ptr<const StoredKeyframe> take(Cursor& cursor, std::uint64_t end,
                                             format::TraceReader& index);
  // How many more like the last one would fit.
  std::uint64_t room() const;

 private:
  struct Shared {
    format::StoredEvent event;
    std::uint64_t bytes;
    std::weak_ptr<const StoredKeyframe> first_user;
    std::weak_ptr<const StoredKeyframe> last_user;
  };

  state::Script share_data(const state::Script& script,
                           const std::shared_ptr<const StoredKeyframe>& user);

  std::unordered_multimap<std::size_t, Shared> shared_;  // By hash.
  std::uint64_t bytes_ = 0;
  std::uint64_t last_added_ = 0;
};

}  // namespace glreel::session
