#include "replayer/analysis/frame_builder.h"

#include <utility>

namespace glreel::analysis {

void FrameBuilder::add(Step command, const Target& target, const software::Observation& seen) {
  const std::uint64_t call = command.first_call;
  if (command.is_draw() && std::exchange(last_draw_, call) != call) ++frame_.draws;
  if (frame_.steps.size() >= kMaxSteps || frame_.viewports.size() >= kMaxSteps ||
      frame_.states.size() >= 2 * kMaxSteps || frame_.targets.size() >= kMaxTargets) {
    frame_.overflowed = true;
    return;
  }
  command.target = place_of(target);
  if (command.action != Action::kRead) {
    if (seen.indices_changed || frame_.states.empty()) store_states(seen.indices);
    command.first_state = stored_.first_state;
    command.stored_states = stored_.stored_states;
    command.index_count = stored_.index_count;
  }

  Step* last = frame_.steps.empty() ? nullptr : &frame_.steps.back();
  if (last != nullptr && static_cast<const StepState&>(*last) == command) {
    if (std::exchange(last->last_call, call) != call) ++last->calls;
  } else {
    frame_.steps.push_back(command);
    step_viewports_.clear();
    if (command.is_draw()) find_viewports(command);
  }
  for (const std::size_t place : step_viewports_) {
    Viewport& viewport = frame_.viewports[place];
    if (viewport.draws == 0 || viewport.last_call != call) ++viewport.draws;
    viewport.last_call = call;
  }
}

void FrameBuilder::add(const Rejection& rejection) {
  constexpr std::size_t kMaxRejections = 1000;
  if (frame_.rejections.size() < kMaxRejections) frame_.rejections.push_back(rejection);
}

Frame FrameBuilder::finish(const FrameFacts& facts, const Target& window) {
  frame_.number = facts.number;
  frame_.first_call = facts.first_call;
  frame_.end_call = facts.end_call;
  frame_.swapped = facts.swapped;
  frame_.has_reference = facts.has_reference;
  frame_.window = place_of(window);
  Frame finished = std::move(frame_);
  *this = {};
  return finished;
}

std::uint32_t FrameBuilder::place_of(const Target& target) {
  std::vector<Target>& targets = frame_.targets;
  if (last_target_ < targets.size() && targets[last_target_] == target) return last_target_;
  last_target_ = std::ranges::find(targets, target) - targets.begin();
  if (last_target_ == targets.size()) targets.push_back(target);
  return last_target_;
}

void FrameBuilder::store_states(std::span<const IndexState> indices) {
  std::size_t count = indices.size();
  while (count > 1 && indices[count - 2] == indices[count - 1]) --count;
  stored_.first_state = frame_.states.size();
  stored_.stored_states = count;
  stored_.index_count = indices.size();
  frame_.states.insert(frame_.states.end(), indices.begin(), indices.begin() + count);
}

void FrameBuilder::find_viewports(const Step& draw) {
  for_each_index(frame_.indices_used(draw), [&](int index) {
    const IndexState& state = frame_.state(draw, index);
    const Rect& rect = state.viewport;
    const auto [entry, is_new] = viewport_places_.try_emplace(
        {1.0 * draw.target, 1.0 * index, rect.x, rect.y, rect.width, rect.height},
        frame_.viewports.size());
    if (is_new) {
      frame_.viewports.push_back({.target = draw.target,
                                  .index = index,
                                  .state = state,
                                  .context = draw.context,
                                  .first_call = draw.first_call});
    }
    step_viewports_.push_back(entry->second);
  });
}

}  // namespace glreel::analysis
