#pragma once

// Says when to take a target's picture during a replay, and what to change in it.

#include <cstdint>
#include <optional>
#include <vector>

#include "replayer/analysis/frame.h"

namespace glreel::report {

struct Shot {
  static constexpr std::uint64_t kAtFrameEnd = UINT64_MAX;

  analysis::Target target;
  std::uint64_t after_call = kAtFrameEnd;
  format::ThreadId thread = 0;  // Of a framebuffer: the one that drew to it.
};

// The target as it is after `until`, or after the whole frame. None for a framebuffer that the
// frame has not written by then.
std::optional<Shot> plan_shot(const analysis::Frame& frame, std::uint32_t target,
                              std::optional<std::uint64_t> until = {});

// Wherever a target's draws use one rectangle, use another.
struct ViewportEdit {
  analysis::Target target;
  int index = 0;
  analysis::Rect from;
  analysis::Rect to;

  bool applies_to(const analysis::Target& drawn, int at, const analysis::Rect& rect) const {
    return target.is_same_object(drawn) && index == at && from == rect;
  }
};

// An edit, for the commands of one step.
struct Substitution {
  std::uint64_t first_call = 0;  // The first after the previous step.
  std::uint64_t last_call = 0;
  format::ThreadId thread = 0;
  ViewportEdit edit;
  bool by_index = false;       // Other indices have values of their own, which must stay.
  bool moves_scissor = false;  // The scissor box was the viewport, and follows it.
};

// In the order of the calls.
std::vector<Substitution> plan_substitutions(const analysis::Frame& frame,
                                             const std::vector<ViewportEdit>& edits);

// The frame as it would be with the edits. Its viewports keep their places.
analysis::Frame with_edits(analysis::Frame frame, const std::vector<ViewportEdit>& edits);

}  // namespace glreel::report
