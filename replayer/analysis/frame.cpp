#include "replayer/analysis/frame.h"

#include <bit>

namespace glreel::analysis {

std::uint32_t Frame::indices_used(const StepState& step) const {
  std::uint32_t indices = 0;
  for (int index = 0; step.writes_viewport_index && index < step.index_count; ++index) {
    if (state(step, index).set_by_index) indices |= 1U << index;
  }
  return indices != 0 ? indices : 1;
}

Rect Frame::footprint(const StepState& step, int index) const {
  const Rect bounds = targets[step.target].bounds();
  if (step.action == Action::kRead) return step.region.intersect(bounds);
  const IndexState& at = state(step, index);
  const Rect asked = (step.action == Action::kDraw ? at.viewport : step.region).intersect(bounds);
  return at.scissor_enabled ? asked.intersect(at.scissor) : asked;
}

const Step* Frame::step_at(std::uint64_t call) const {
  const auto has_state = [](const Step& step) { return step.action != Action::kRead; };
  const auto later = std::ranges::lower_bound(steps, call, {}, &Step::last_call);
  const auto next = std::find_if(later, steps.end(), has_state);
  if (next != steps.end()) return &*next;
  const auto last = std::find_if(steps.rbegin(), steps.rend(), has_state);
  return last != steps.rend() ? &*last : nullptr;
}

int Frame::viewport_of(const Step& step, int index) const {
  const Rect& rect = state(step, index).viewport;
  const auto found = std::ranges::find_if(viewports, [&](const Viewport& each) {
    return each.target == step.target && each.index == index && each.rect() == rect;
  });
  return found != viewports.end() ? static_cast<int>(found - viewports.begin()) : -1;
}

std::uint64_t Frame::layout_hash() const {
  std::uint64_t hash = 0;
  const auto mix = [&](double value) {
    constexpr std::uint64_t kOddMultiplier = 0x9e3779b97f4a7c15;
    hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(value)) * kOddMultiplier + 1;
  };
  for (const Viewport& each : viewports) {
    const Rect& rect = each.rect();
    for (const double value : {rect.x, rect.y, rect.width, rect.height}) mix(value);
    mix(each.index);
    mix(targets[each.target].framebuffer);
  }
  return hash;
}

}  // namespace glreel::analysis
