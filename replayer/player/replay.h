#pragma once

#include <cstdint>
#include <functional>

#include "format/trace_reader.h"
#include "replayer/player/player.h"

namespace glreel::player {

struct FrameEnd {
  std::uint64_t frame = 0;
  format::DrawableId drawable = 0;  // 0 if the frame was drawn with no surface.
  bool is_repeat = false;
  std::uint64_t call = 0;  // The first after it.
};

struct ReplayOptions {
  bool realtime = false;    // Waits until each swap's recorded time.
  std::uint64_t loops = 0;  // How many more times to play the last frame.
  // Called when a frame has been drawn, before its swap. Returning false stops the replay.
  std::function<bool(const FrameEnd&)> on_frame;
};

// Plays a trace from where the reader stands to its end. Returns the number of frames played.
std::uint64_t replay(format::TraceReader& reader, Player& player,
                     const ReplayOptions& options = {});

}  // namespace glreel::player
