#pragma once

#include <array>
#include <map>

#include "replayer/analysis/frame.h"

namespace glreel::analysis {

// Gathers a frame's commands into steps and viewports, in bounded memory.
class FrameBuilder {
 public:
  // Of steps, and of viewports. Far more than a game has in a frame.
  static constexpr std::size_t kMaxSteps = 1 << 17;
  static constexpr std::size_t kMaxTargets = 1 << 12;

  const Frame& frame() const { return frame_; }

  // `command` is one call's step, without its target and states.
  void add(Step command, const Target& target, const software::Observation& seen);
  void add(const Rejection& rejection);

  // Moves the frame out, and starts the next. `facts` gives its place in the trace.
  Frame finish(const FrameFacts& facts, const Target& window);

 private:
  std::uint32_t place_of(const Target& target);
  void store_states(std::span<const IndexState> indices);
  void find_viewports(const Step& draw);

  Frame frame_;
  StepState stored_;  // Where the newest states are.
  std::uint32_t last_target_ = 0;
  std::uint64_t last_draw_ = UINT64_MAX;
  std::map<std::array<double, 6>, std::size_t> viewport_places_;
  std::vector<std::size_t> step_viewports_;  // Those of the last step.
};

}  // namespace glreel::analysis
