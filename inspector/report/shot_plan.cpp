#include "inspector/report/shot_plan.h"

namespace glreel::report {
namespace {

using analysis::Action;
using analysis::Step;

bool is_edited(const analysis::Frame& frame, const Step& step, const ViewportEdit& edit) {
  if (!step.writes() || (frame.indices_used(step) >> edit.index & 1) == 0) return false;
  const analysis::IndexState& state = frame.state(step, edit.index);
  return step.action != Action::kBlit &&
         edit.applies_to(frame.targets[step.target], edit.index, state.viewport);
}

}  // namespace

std::optional<Shot> plan_shot(const analysis::Frame& frame, std::uint32_t target,
                              std::optional<std::uint64_t> until) {
  const std::uint64_t limit = until.value_or(Shot::kAtFrameEnd);
  const Step* last = nullptr;
  bool changes_later = frame.overflowed && until;
  for (const Step& step : frame.steps) {
    if (step.target != target || step.action == Action::kRead) continue;
    if (step.first_call <= limit) last = &step;
    changes_later = changes_later || step.last_call > limit;
  }
  const analysis::Target& wanted = frame.targets[target];
  if (target == frame.window && !changes_later) return Shot{wanted};
  const bool is_past_kept_steps = frame.overflowed && limit > frame.steps.back().last_call;
  if (last != nullptr && !(is_past_kept_steps && wanted.is_window())) {
    return Shot{wanted, std::min(last->last_call, limit), last->thread};
  }
  if (wanted.is_window()) return Shot{wanted, limit};
  return std::nullopt;
}

std::vector<Substitution> plan_substitutions(const analysis::Frame& frame,
                                             const std::vector<ViewportEdit>& edits) {
  std::vector<Substitution> plan;
  std::uint64_t first_call = frame.first_call;
  for (const Step& step : frame.steps) {
    if (step.action == Action::kRead) continue;
    for (const ViewportEdit& edit : edits) {
      if (!is_edited(frame, step, edit)) continue;
      const analysis::IndexState& state = frame.state(step, edit.index);
      plan.push_back({std::min(first_call, step.first_call), step.last_call, step.thread, edit,
                      step.stored_states > 1 || state.set_by_index,
                      state.scissor_enabled && state.scissor == edit.from});
    }
    first_call = step.last_call + 1;
  }
  return plan;
}

analysis::Frame with_edits(analysis::Frame frame, const std::vector<ViewportEdit>& edits) {
  const auto apply = [](const ViewportEdit& edit, analysis::IndexState& state) {
    if (state.scissor_enabled && state.scissor == edit.from) state.scissor = edit.to;
    state.viewport = state.requested_viewport = edit.to;
  };
  for (Step& step : frame.steps) {
    std::vector<analysis::IndexState> states;
    for (const ViewportEdit& edit : edits) {
      if (!is_edited(frame, step, edit)) continue;
      // Steps share their states, so an edited one gets its own.
      const int count =
          step.stored_states == 1 && !frame.state(step).set_by_index ? 1 : step.index_count;
      for (int i = static_cast<int>(states.size()); i < count; ++i)
        states.push_back(frame.state(step, i));
      apply(edit, states[edit.index]);
    }
    if (states.empty()) continue;
    step.first_state = frame.states.size();
    step.stored_states = states.size();
    frame.states.insert(frame.states.end(), states.begin(), states.end());
  }
  for (analysis::Viewport& viewport : frame.viewports) {
    const auto edit = std::ranges::find_if(edits, [&](const ViewportEdit& each) {
      return each.applies_to(frame.targets[viewport.target], viewport.index, viewport.rect());
    });
    if (edit != edits.end()) apply(*edit, viewport.state);
  }
  return frame;
}

}  // namespace glreel::report
