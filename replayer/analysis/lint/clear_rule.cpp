#include "replayer/analysis/lint/clear_rule.h"

#include <fmt/core.h>

#include "replayer/analysis/wording.h"

namespace glreel::analysis {
namespace {

// Drawing that nothing has read or cleared yet.
struct UnreadDraw {
  Rect footprint;
  std::uint64_t call = 0;
};

void remember_draw(const Frame& frame, const Step& draw, std::vector<UnreadDraw>& unread) {
  constexpr std::size_t kMaxRemembered = 64;
  for_each_index(frame.indices_used(draw), [&](int index) {
    const Rect footprint = frame.footprint(draw, index);
    const auto holds_it = [&](const UnreadDraw& each) {
      return each.footprint.contains(footprint);
    };
    if (unread.size() < kMaxRemembered && std::ranges::none_of(unread, holds_it)) {
      unread.push_back({footprint, draw.first_call});
    }
  });
}

void judge_clear(const Frame& frame, const Step& clear, const std::vector<UnreadDraw>& unread,
                 Verdicts& verdicts) {
  const Target& target = frame.targets[clear.target];
  const IndexState& state = frame.state(clear);
  // A scissor box around the whole target is as good as none.
  if (frame.footprint(clear) != target.bounds()) return;
  const auto outside = std::ranges::find_if(unread, [&](const UnreadDraw& each) {
    for (int index = 0; index < clear.stored_states; ++index) {
      if (frame.state(clear, index).viewport.contains(each.footprint)) return false;
    }
    return true;
  });
  if (outside == unread.end()) return;
  Sighting sighting = sighting_of(Rule::kClearWipesView, frame, clear);
  const std::string problem = fmt::format(
      "The clear at call {} erases the whole {}, with what call {} drew in {}: clears ignore {}.",
      clear.first_call, target_name(target), outside->call, rect_text(outside->footprint),
      state_phrase("viewport", sighting));
  sighting.culprit = clear.first_call;
  const Rect& box = state.viewport;
  verdicts.report(sighting, problem,
                  fmt::format("Enable GL_SCISSOR_TEST and call glScissor({:.0f}, {:.0f}, {:.0f}, "
                              "{:.0f}) before the clear, or clear once before all views.",
                              box.x, box.y, box.width, box.height));
}

}  // namespace

void judge_clears(const Frame& frame, Verdicts& verdicts) {
  std::vector<std::vector<UnreadDraw>> by_target(frame.targets.size());
  for (const Step& step : frame.steps) {
    std::vector<UnreadDraw>& unread = by_target[step.target];
    const Rect footprint = frame.footprint(step);
    if (step.action == Action::kRead) {
      std::erase_if(unread, [&](const auto& each) { return footprint.overlaps(each.footprint); });
    } else if (step.writes_color() && step.is_draw()) {
      remember_draw(frame, step, unread);
    } else if (step.writes_color() && step.action == Action::kClear) {
      judge_clear(frame, step, unread, verdicts);
      std::erase_if(unread, [&](const auto& each) { return footprint.contains(each.footprint); });
    }
  }
}

}  // namespace glreel::analysis
