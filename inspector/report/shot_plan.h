#pragma once

// Says when to take a target's picture during a replay, and what to change in it.

#include <cstdint>
#include <optional>
#include <vector>

#include "replayer/analysis/frame.h"
#include "replayer/session/questions.h"

namespace glreel::report {

using session::Shot;
using session::Substitution;
using session::ViewportEdit;

// The target as it is after `until`, or after the whole frame. None for a framebuffer that the
// frame has not written by then.
std::optional<Shot> plan_shot(const analysis::Frame& frame, std::uint32_t target,
                              std::optional<std::uint64_t> until = {});

// In the order of the calls.
std::vector<Substitution> plan_substitutions(const analysis::Frame& frame,
                                             const std::vector<ViewportEdit>& edits);

// The frame as it would be with the edits. Its viewports keep their places.
analysis::Frame with_edits(analysis::Frame frame, const std::vector<ViewportEdit>& edits);

}  // namespace glreel::report
