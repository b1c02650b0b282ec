#include "replayer/analysis/lint/scissor_rules.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "replayer/analysis/lint/surroundings.h"
#include "replayer/analysis/wording.h"

namespace glreel::analysis {
namespace {

// Takes from `rest` what a clear or blit of the same buffers and target as `step` writes.
void remove_filled(const Frame& frame, const Step& step, const Step& other, Remainder& rest) {
  const bool fills = other.action == Action::kClear || other.action == Action::kBlit;
  const int buffers = step.writes_color() ? software::kColorBuffer : step.buffers;
  if (fills && other.writes() && other.target == step.target && (other.buffers & buffers) != 0) {
    rest.remove(frame.footprint(other));
  }
}

// Each view of a split screen may be blitted whole, under its own box.
bool loses_part_of_blit(const Frame& frame, const Step& blit) {
  Remainder cut(blit.region.intersect(frame.targets[blit.target].bounds()));
  cut.remove(frame.footprint(blit));
  for (const auto& steps : {steps_before(frame, blit), steps_after(frame, blit)}) {
    for (const Step& other : steps) {
      if (cut.empty()) return false;
      if (other.action == Action::kBlit && other.region == blit.region) {
        remove_filled(frame, blit, other, cut);
      }
    }
  }
  return !cut.empty();
}

// A later draw that reaches what neither this clear nor another has cleared, or null.
const Step* draw_beyond_clear(const Frame& frame, const Step& clear) {
  Remainder uncleared(frame.targets[clear.target].bounds());
  uncleared.remove(frame.footprint(clear));
  if (uncleared.empty()) return nullptr;
  for (const Step& earlier : steps_before(frame, clear)) {
    remove_filled(frame, clear, earlier, uncleared);
  }
  for (const Step& later : steps_after(frame, clear)) {
    remove_filled(frame, clear, later, uncleared);
    if (uncleared.empty()) break;
    if (!later.is_draw() || !later.writes() || later.target != clear.target) continue;
    if (uncleared.overlaps(frame.footprint(later))) return &later;
    // Depth and stencil are cleared for the draws that come next, not for an overlay after them.
    if (!clear.writes_color()) break;
  }
  return nullptr;
}

bool scissor_misses(const Frame& frame, const Step& draw) {
  bool misses = false;
  bool hits = false;
  for_each_index(frame.indices_used(draw), [&](int index) {
    const Rect visible =
        frame.state(draw, index).viewport.intersect(frame.targets[draw.target].bounds());
    if (!visible.empty()) (frame.footprint(draw, index).empty() ? misses : hits) = true;
  });
  return misses && !hits;
}

struct ScissorHint {
  std::string text;
  bool is_certain = false;  // The corrected box is the viewport itself.
};

bool is_nearly(const Rect& a, const Rect& b) {
  constexpr double kRounding = 3;
  return std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.width - b.width),
                   std::abs(a.height - b.height)}) <= kRounding;
}

ScissorHint hint_for(const Rect& box, const Rect& viewport, const Target& target) {
  const Rect flipped{box.x, target.height - box.top(), box.width, box.height};
  const std::string flip = fmt::format(
      "A Y flip would fix it: glScissor counts from the bottom, so pass y = {:.0f}, the target's "
      "height less the box's top and height.",
      flipped.y);
  for (const bool exact : {true, false}) {
    const auto fits = [&](const Rect& corrected) {
      if (exact) return is_nearly(corrected, viewport);
      return !corrected.empty() && (viewport.contains(corrected) || corrected.contains(viewport));
    };
    if (fits(flipped)) return {flip, exact};
    for (const double ratio : {2.0, 1.5, 1.25, 1.75, 2.5, 3.0, 0.5}) {
      if (!fits({box.x * ratio, box.y * ratio, box.width * ratio, box.height * ratio})) continue;
      return {fmt::format("Scaling the box by the DPI ratio {} would fix it: glScissor takes "
                          "framebuffer pixels, not window units.",
                          ratio),
              exact};
    }
  }
  return {"Set the scissor box together with the viewport, or disable GL_SCISSOR_TEST."};
}

}  // namespace

void ScissorRules::judge(const Frame& frame) {
  // A pass is a run of draws to one target in one viewport.
  const Step* first = nullptr;
  std::uint64_t draws = 0;
  bool all_miss = false;
  for (const Step& step : frame.steps) {
    if (!step.writes()) continue;
    judge_stale(frame, step);
    if (!step.is_draw()) continue;
    if (first == nullptr || first->target != step.target ||
        frame.state(*first).viewport != frame.state(step).viewport) {
      if (all_miss) judge_pass(frame, *first, draws);
      first = &step;
      draws = 0;
      all_miss = true;
    }
    draws += step.calls;
    all_miss = all_miss && scissor_misses(frame, step);
  }
  if (all_miss) judge_pass(frame, *first, draws);
}

void ScissorRules::judge_pass(const Frame& frame, const Step& first, std::uint64_t draws) {
  if (verdicts_.windows[first.drawable].is_adapting()) return;
  const int index = std::countr_zero(frame.indices_used(first));
  const Sighting sighting = sighting_of(Rule::kScissorMissesViewport, frame, first, index);
  const Rect& viewport = frame.state(first, index).viewport;
  const ScissorHint hint = hint_for(sighting.rect, viewport, sighting.target);
  // A toolkit gives each widget a viewport, and clips away those that are scrolled out of sight.
  constexpr std::uint64_t kFew = 3;
  if (!hint.is_certain && draws <= kFew && 4 * draws < frame.draws) return;
  verdicts_.report(
      sighting,
      fmt::format("The pass of {} from call {} draws nothing in the {}: {}, misses "
                  "the viewport {}.",
                  plural(draws, "draw"), first.first_call, target_name(sighting.target),
                  state_phrase("scissor box", sighting), rect_text(viewport)),
      hint.text);
}

void ScissorRules::judge_stale(const Frame& frame, const Step& step) {
  std::optional<BoxUser>& user = users_[step.context];
  const IndexState& state = frame.state(step);
  const Target& target = frame.targets[step.target];
  if (user && (!state.scissor_enabled || step.scissor_enabled_by > user->call ||
               state.scissor_set_by != user->state.scissor_set_by ||
               state.scissor != user->state.scissor)) {
    user.reset();
  }
  if (!state.scissor_enabled || step.action == Action::kPixels) return;

  std::string harm;
  bool is_left_over = false;
  if (user && step.action == Action::kBlit) {
    is_left_over = user->is_draw || user->target != target;
    if (is_left_over && loses_part_of_blit(frame, step)) {
      harm = fmt::format("cuts the blit at call {}", step.first_call);
    }
  } else if (user && step.action == Action::kClear) {
    is_left_over = user->frame != frame.number || user->target != target ||
                   (user->is_draw && user->state.viewport != state.viewport);
    if (const Step* beyond = is_left_over ? draw_beyond_clear(frame, step) : nullptr) {
      harm = fmt::format("cuts the clear at call {}, and the draw at call {} goes beyond it",
                         step.first_call, beyond->first_call);
    }
  }
  if (!harm.empty() && !verdicts_.windows[step.drawable].is_adapting()) {
    const Sighting sighting = sighting_of(Rule::kStaleScissor, frame, step);
    verdicts_.report(sighting,
                     fmt::format("In {}, {} for an earlier pass, {}.", target_phrase(target),
                                 state_phrase("scissor box", sighting), harm),
                     "Disable GL_SCISSOR_TEST at the end of that pass: clears and blits obey it.");
  }
  if (!is_left_over && step.action != Action::kBlit) {
    user = {frame.number, step.last_call, step.is_draw(), target, state};
  }
}

}  // namespace glreel::analysis
