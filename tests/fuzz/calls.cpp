// Call streams into the software back end. An input is an ordinary trace, which `glreel dump` and
// `glreel reduce` can work on; call_mutator.cpp changes it call by call. Its length picks what else
// is tried on it.

#include "format/base/error.h"
#include "replayer/analysis/analyzer.h"
#include "replayer/analysis/lint/lint.h"
#include "replayer/software/software_backend.h"
#include "replayer/state/keyframe.h"
#include "replayer/trim/tracked_player.h"
#include "tests/fuzz/scratch.h"

namespace {

using namespace glreel;

// A refused event ends a real replay. Going on reaches more.
template <typename Play>
void play_all(format::TraceReader& reader, Play play) {
  reader.seek_frame(0);
  while (const format::Event* event = reader.next()) {
    try {
      play(*event);
    } catch (const Error&) {
    }
  }
}

void replay(format::TraceReader& reader) {
  const auto backend = software::make_backend({.threads = 1});
  player::Player player(*backend, image::Tolerance{});
  play_all(reader, [&](const format::Event& event) { player.play(event); });
  player.snapshot(player.end_without_swap());
}

void lint(format::TraceReader& reader) {
  analysis::Lint lint;
  reader.seek_frame(0);
  analysis::analyze(reader, [&](const analysis::Frame& frame) {
    lint.judge(frame);
    return true;
  });
  lint.findings();
}

// Halfway through.
void take_keyframe(format::TraceReader& reader) {
  const auto backend = software::make_backend({.threads = 1});
  trim::TrackedPlayer tracked(*backend);
  state::Usage usage;
  play_all(reader, [&](const format::Event& event) {
    event.position.call < reader.summary().calls / 2 ? tracked.play(event) : usage.add(event);
  });
  state::take_keyframe(tracked.history(), usage);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::write_input(fuzz::text_of(data, size));
  try {
    format::TraceReader reader(fuzz::input_path());
    replay(reader);
    if (size % 4 == 0) lint(reader);
    if (size % 16 == 1) take_keyframe(reader);
  } catch (const Error&) {
  }
  return 0;
}
