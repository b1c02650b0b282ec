#pragma once

#include <gmock/gmock.h>

#include "replayer/native/native_backend.h"
#include "replayer/player/replay.h"
#include "tests/support/trace_builder.h"

namespace glreel::player {

// A test writes a trace of a 4 by 4 window, then replays and verifies it.
class PlayerTest : public ::testing::Test {
 protected:
  PlayerTest() { trace_.open_window(4, 4); }

  void replay_on(Backend& backend, const image::Tolerance& tolerance = {}) {
    if (!std::exchange(is_finished_, true)) trace_.finish();
    format::TraceReader reader(file_.path());
    Player player(backend, tolerance);
    frames_ = replay(reader, player, options_);
    verification_ = player.verification();
    unsupported_ = player.unsupported();
    remarks_ = player.remarks();
  }
  void replay_natively(const image::Tolerance& tolerance = {}) {
    replay_on(*native::make_backend(), tolerance);
  }

  void expect_verified(std::uint64_t count) const {
    EXPECT_EQ(verification_.compared, count);
    for (const Mismatch& each : verification_.mismatches) ADD_FAILURE() << each.message;
    for (const Unsupported& each : unsupported_) ADD_FAILURE() << each.feature;
  }

  std::vector<std::string> skipped() const {
    std::vector<std::string> features;
    features.reserve(unsupported_.size());
    for (const Unsupported& each : unsupported_) features.push_back(each.feature);
    return features;
  }

  void clear_to(double red, double green, double blue) {
    trace_.call("glClearColor", {red, green, blue, 1});
    trace_.call("glClear", {GL_COLOR_BUFFER_BIT});
  }

  // One triangle that covers the viewport.
  const std::vector<float> corners_ = {-1, -1, 3, -1, -1, 3};
  testing::ScratchFile file_;
  testing::TraceBuilder trace_{file_.path()};
  bool is_finished_ = false;
  ReplayOptions options_;
  std::uint64_t frames_ = 0;
  Verification verification_;
  std::vector<Unsupported> unsupported_;
  Remarks remarks_;
};

}  // namespace glreel::player
