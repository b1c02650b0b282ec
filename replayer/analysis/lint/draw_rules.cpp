#include "replayer/analysis/lint/draw_rules.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <utility>

#include "replayer/analysis/lint/surroundings.h"
#include "replayer/analysis/wording.h"

namespace glreel::analysis {
namespace {

bool is_minimised(const Step& step) {
  return step.drawable != 0 && (step.drawable_width == 0 || step.drawable_height == 0);
}

// The level of a texture, larger than the target's, that has the size of a viewport; or -1.
int larger_level_of_size(const Target& target, const Rect& viewport) {
  for (int level = 0; level < std::min(target.level, 16); ++level) {
    // A texture need not have a level 0.
    const int up = std::min(target.level - level, 16);
    const double width = target.base_width > 0 ? std::max(target.base_width >> level, 1)
                                               : std::ldexp(target.width, up);
    const double height = target.base_height > 0 ? std::max(target.base_height >> level, 1)
                                                 : std::ldexp(target.height, up);
    if (viewport == Rect{0, 0, width, height}) return level;
  }
  return -1;
}

}  // namespace

DrawRules::Usage& DrawRules::ContextPast::usage_of(const IndexState& state) {
  constexpr std::size_t kMaxUsages = 8;
  const auto found = std::ranges::find_if(usages, [&](const Usage& each) {
    return each.set_by == state.viewport_set_by && each.rect == state.viewport;
  });
  if (found != usages.end()) {
    std::rotate(found, found + 1, usages.end());
  } else {
    if (usages.size() == kMaxUsages) usages.erase(usages.begin());
    usages.push_back({state.viewport_set_by, state.viewport});
  }
  return usages.back();
}

void DrawRules::judge(const Frame& frame) {
  for (const Step& step : frame.steps) {
    if (!step.writes()) continue;
    ContextPast& past = contexts_[step.context];
    const Target& target = frame.targets[step.target];
    if (target != past.target) {
      past.previous_target = std::exchange(past.target, target);
      past.previous_last_call = past.last_call;
    }
    past.last_call = step.last_call;
    if (step.is_draw() && !target.bounds().empty()) judge_draw(frame, step, past);
    if (step.uses_surfaceless_viewport && target.is_window()) judge_surfaceless(frame, step);
    const IndexState& state = frame.state(step);
    if (state.viewport == target.bounds()) past.usage_of(state).fitted = target;
  }
}

void DrawRules::judge_draw(const Frame& frame, const Step& draw, ContextPast& past) {
  judge_clamping(frame, draw);
  if (is_minimised(draw) || judge_empty(frame, draw) || frame.indices_used(draw) != 1) return;
  const Target& target = frame.targets[draw.target];
  const IndexState& state = frame.state(draw);
  if (state.viewport != target.bounds()) {
    const bool is_wrong = target.is_window() ? judge_window_size(frame, draw, past.usage_of(state))
                                             : judge_mip_size(frame, draw) ||
                                                   judge_framebuffer_size(frame, draw, past);
    if (is_wrong) return;
  }
  judge_aspect(frame, draw);
}

void DrawRules::judge_surfaceless(const Frame& frame, const Step& step) {
  const Sighting sighting = sighting_of(Rule::kSurfacelessViewport, frame, step);
  // A draw with an empty viewport is an error already. A clear matters only if nothing follows it.
  if (sighting.culprit || (step.is_draw() ? sighting.rect.empty() : frame.draws > 0)) return;
  verdicts_.report(
      sighting,
      fmt::format(
          "Context {} was first made current with no surface, and has set no viewport by "
          "call {}. Mesa gives it the size of its first window, but EGL leaves it 0x0, and so "
          "do other drivers.",
          step.context, step.first_call),
      fmt::format("Call {} once the context has a surface.", viewport_call_for(sighting.target)));
}

bool DrawRules::judge_empty(const Frame& frame, const Step& draw) {
  const Target& target = frame.targets[draw.target];
  // Programs that choose among viewports often leave the spare ones empty.
  const std::uint32_t indices = frame.indices_used(draw);
  bool reaches_target = false;
  for_each_index(indices | 1, [&](int index) {
    reaches_target |= frame.state(draw, index).viewport.overlaps(target.bounds());
  });
  if (reaches_target) return false;

  Sighting sighting = sighting_of(Rule::kEmptyViewport, frame, draw, std::countr_zero(indices));
  const bool is_empty = sighting.rect.empty();
  const WindowHistory& window = verdicts_.windows[draw.drawable];
  if (window.is_adapting() && (window.was_minimised || !is_empty)) return true;
  // Some window systems give a minimised window one pixel.
  if (target.is_window() && target.width * target.height == 1) return true;
  sighting.variant = is_empty ? 0 : 1;
  const std::string problem = fmt::format(
      "The draw at call {} cannot reach {}: {}, {}.", draw.first_call, target_phrase(target),
      state_phrase("viewport", sighting), is_empty ? "is empty" : "lies wholly outside it");
  const char* advice = !sighting.culprit ? "The context had no window to take a size from"
                       : is_empty        ? "Check that the size is known by then"
                                         : "Check x and y, which count from the lower left corner";
  verdicts_.report(sighting, problem,
                   fmt::format("{}; {} covers the target.", advice, viewport_call_for(target)));
  return true;
}

bool DrawRules::judge_window_size(const Frame& frame, const Step& draw, const Usage& usage) {
  const Target& target = frame.targets[draw.target];
  const WindowHistory& window = verdicts_.windows[draw.drawable];
  if (window.had_size(usage.rect)) return true;  // stale-after-resize looks into it.
  if (!usage.set_by && !draw.on_first_drawable) {
    const Sighting sighting = sighting_of(Rule::kInheritedViewport, frame, draw);
    verdicts_.report(
        sighting,
        fmt::format("Context {} never set a viewport, so the draw at call {} uses {}, from the "
                    "context's first drawable, on {}.",
                    draw.context, draw.first_call, state_phrase("viewport", sighting),
                    target_phrase(target)),
        fmt::format("Call {} after making the context current: only its first drawable sets the "
                    "viewport.",
                    viewport_call_for(target)));
    return true;
  }
  if (!usage.fitted || usage.fitted->is_window()) return false;
  if (window.is_adapting() || is_one_of_split_views(frame, draw)) return false;
  const Sighting sighting = sighting_of(Rule::kLeakedFromFramebuffer, frame, draw);
  verdicts_.report(sighting,
                   fmt::format("The draw at call {} goes to {} with {} for {}.", draw.first_call,
                               target_phrase(target), state_phrase("viewport", sighting),
                               target_name(*usage.fitted)),
                   fmt::format("Call {} after binding framebuffer 0: binding does not change the "
                               "viewport.",
                               viewport_call_for(target)));
  return true;
}

bool DrawRules::judge_mip_size(const Frame& frame, const Step& draw) {
  const Sighting sighting = sighting_of(Rule::kWrongMipSize, frame, draw);
  const Target& target = sighting.target;
  const int level = larger_level_of_size(target, sighting.rect);
  if (level < 0) return false;
  verdicts_.report(
      sighting,
      fmt::format("The draw at call {} goes to level {} of texture {}, which is {}, with the size "
                  "of level {}: {}.",
                  draw.first_call, target.level, target.texture, size_text(target.bounds()), level,
                  state_phrase("viewport", sighting)),
      fmt::format("Set the viewport for each level to max(1, size >> level): here {}.",
                  viewport_call_for(target)));
  return true;
}

bool DrawRules::judge_framebuffer_size(const Frame& frame, const Step& draw, ContextPast& past) {
  const Target& target = frame.targets[draw.target];
  Usage& usage = past.usage_of(frame.state(draw));
  if (usage.meant_for == target.bounds()) return false;
  const bool fits_window =
      usage.rect == Rect{0, 0, 1.0 * draw.drawable_width, 1.0 * draw.drawable_height};

  // An absent call number sorts first, as the initial value does. Setting the viewport and then
  // binding is fine, unless it was plainly set for the window and merely came early.
  const bool is_new = usage.set_by > past.previous_last_call;
  const bool came_early = fits_window && usage.set_by < draw.bound_by &&
                          (!target.bounds().contains(usage.rect) || target.color_attachment < 0) &&
                          goes_on_to_serve_window(frame, draw);
  if ((is_new && !came_early) || is_read_back_exactly(frame, draw)) {
    usage.meant_for = target.bounds();
    return false;
  }
  std::optional<Target> source = usage.fitted;
  if (!source && usage.rect == past.previous_target.bounds()) source = past.previous_target;
  if ((!source && !fits_window) || verdicts_.windows[draw.drawable].is_adapting()) return false;

  const Sighting sighting = sighting_of(Rule::kNotSetForFramebuffer, frame, draw);
  verdicts_.report(
      sighting,
      fmt::format("The draw at call {} goes to {} with the size of {}: {}.", draw.first_call,
                  target_phrase(target),
                  source && !source->is_window() ? target_name(*source) : "the window",
                  state_phrase("viewport", sighting)),
      fmt::format("Call {} after binding the framebuffer: binding does not change the viewport.",
                  viewport_call_for(target)));
  return true;
}

void DrawRules::judge_clamping(const Frame& frame, const Step& draw) {
  for_each_index(frame.indices_used(draw), [&](int index) {
    const IndexState& state = frame.state(draw, index);
    if (state.requested_viewport == state.viewport || !state.viewport_set_by) return;
    verdicts_.report(sighting_of(Rule::kClamped, frame, draw, index),
                     fmt::format("Call {} asked for the viewport {}, and GL silently made it {}.",
                                 *state.viewport_set_by, rect_text(state.requested_viewport),
                                 rect_text(state.viewport)),
                     "Stay within GL_MAX_VIEWPORT_DIMS and GL_VIEWPORT_BOUNDS_RANGE; to zoom "
                     "further, change the projection.");
  });
}

void DrawRules::judge_aspect(const Frame& frame, const Step& draw) {
  constexpr double kTolerance = 0.02;
  if (draw.projection_aspect == 0 || verdicts_.windows[draw.drawable].is_adapting()) return;
  const Sighting sighting = sighting_of(Rule::kAspectMismatch, frame, draw);
  const double aspect = sighting.rect.width / sighting.rect.height;
  if (std::abs(draw.projection_aspect / aspect - 1) <= kTolerance) return;
  verdicts_.report(
      sighting,
      fmt::format("The draw at call {} has a perspective of aspect {:.3f} in {}, whose aspect is "
                  "{:.3f}, so the picture is {}.",
                  draw.first_call, draw.projection_aspect, state_phrase("viewport", sighting),
                  aspect, aspect > draw.projection_aspect ? "too wide" : "too narrow"),
      "Make the projection from the viewport's width over its height, in floating point.");
}

}  // namespace glreel::analysis
