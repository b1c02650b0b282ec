#pragma once

#include <functional>
#include <string>

#include "format/trace_writer.h"
#include "replayer/player/player.h"

namespace glreel::trim {

struct TrimOptions {
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;  // Inclusive.
  player::Target target;         // What is to stay the same.
  format::WriterOptions writer;
  // Called with the frames played so far, of trim_work() in all.
  std::function<void(std::uint64_t)> on_progress;
};

struct TrimResult {
  format::Summary summary;
  // Whether it holds pixels that the back end drew in earlier frames.
  bool has_drawn_pixels = false;
  std::vector<player::Unsupported> unsupported;
};

std::uint64_t trim_work(const TrimOptions& options);

// Writes a trace of only the given frames, having seen it replay to the same pixels as they do.
// Otherwise it throws Error, naming what was not rebuilt.
TrimResult trim(format::TraceReader& reader, player::Backend& backend, format::File& output,
                const TrimOptions& options);

}  // namespace glreel::trim
