#include "replayer/analysis/lint/window_rules.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "replayer/analysis/wording.h"

namespace glreel::analysis {
namespace {

// Whether viewports side by side leave nothing of `whole` free.
bool views_fill(const std::vector<Sighting>& views, const Rect& whole) {
  Remainder rest(whole);
  for (const Sighting& view : views) rest.remove(view.rect);
  return rest.empty();
}

const Sighting& largest_view(const std::vector<Sighting>& views) {
  return *std::ranges::max_element(views, {},
                                   [](const Sighting& each) { return each.rect.area(); });
}

Sighting as_rule(Sighting view, Rule rule, std::uint64_t frame) {
  view.rule = rule;
  view.frame = frame;
  return view;
}

}  // namespace

void WindowRules::note_sizes(const Frame& frame) {
  constexpr std::size_t kMaxOldSizes = 8;
  for (const Target& target : frame.targets) {
    if (!target.is_window()) continue;
    WindowHistory& window = verdicts_.windows[target.drawable];
    const Target old = std::exchange(window.target, target);
    if (old.drawable == 0 || old == target) continue;
    window.swaps_since_resize = 0;
    window.was_minimised = old.width <= 1 || old.height <= 1;
    std::erase_if(window.old_sizes, [&](const auto& each) { return each.rect == target.bounds(); });
    // The oldest is the one that a program which never adapts still uses.
    if (window.old_sizes.size() == kMaxOldSizes) window.old_sizes.pop_back();
    if (!old.bounds().empty()) window.old_sizes.push_back({old.bounds()});
  }
}

void WindowRules::add(const Frame& frame, const Step& step) {
  constexpr std::size_t kMaxViews = 64;
  const Target& target = frame.targets[step.target];
  Picture& picture = pictures_[target.drawable];
  if (picture.target != target) {
    picture = {target, Remainder(target.bounds()), Remainder(target.bounds())};
  }
  if (!step.is_draw()) {
    if (!step.writes_color()) return;
    picture.last_write = step.last_call;
    picture.unwritten.remove(frame.footprint(step));
    if (step.action != Action::kClear) picture.undrawn.remove(frame.footprint(step));
    return;
  }
  picture.last_write = step.last_call;
  // A shader may choose index 0 even if that was not set individually.
  for_each_index(frame.indices_used(step) | 1, [&](int index) {
    const Sighting view = sighting_of(Rule::kUnwrittenBorder, frame, step, index);
    picture.unwritten.remove(view.rect);
    picture.undrawn.remove(view.rect);
    picture.views_bounds = picture.views_bounds.unite(view.rect);
    if (picture.views.size() < kMaxViews &&
        std::ranges::find(picture.views, view.rect, &Sighting::rect) == picture.views.end()) {
      picture.views.push_back(view);
    }
  });
}

void WindowRules::judge(const Frame& frame) {
  for (const Step& step : frame.steps) {
    if (step.writes() && frame.targets[step.target].is_window()) add(frame, step);
  }
  const Target& target = frame.targets[frame.window];
  WindowHistory& window = verdicts_.windows[target.drawable];
  const Picture picture = std::exchange(pictures_[target.drawable], {});
  // What follows the last swap is only the start of a picture, unless the window never swaps.
  const bool is_whole = !frame.overflowed && (frame.swapped || !has_swapped_[target.drawable]);
  if (is_whole && picture.last_write && !picture.target.bounds().empty()) {
    judge_stale(picture, frame.number);
    if (!window.is_explained && !window.is_adapting()) judge_corner(picture, frame.number);
    if (!window.is_explained && !window.is_adapting() && frame.swapped) {
      judge_border(picture, frame.number);
    }
  }
  has_swapped_[target.drawable] = true;
  window.is_explained = false;
  // A size that was first known at the swap came too late for this frame.
  const bool drew_at_this_size = picture.target == target || !picture.last_write;
  if (drew_at_this_size && window.is_adapting()) ++window.swaps_since_resize;
}

void WindowRules::judge_stale(const Picture& picture, std::uint64_t frame) {
  if (picture.views.empty()) return;
  WindowHistory& window = verdicts_.windows[picture.target.drawable];
  const auto stale_view = [&](const Rect& old) -> const Sighting* {
    const auto same = std::ranges::find(picture.views, old, &Sighting::rect);
    if (same == picture.views.end()) {
      const bool is_split = picture.views_bounds == old && views_fill(picture.views, old);
      return is_split ? &largest_view(picture.views) : nullptr;
    }
    // One view of a split screen may have the old size by chance.
    std::vector<Sighting> others = picture.views;
    std::erase_if(others,
                  [&](const auto& each) { return each.rect.overlaps(old) && each.rect != old; });
    return others.size() > 1 && views_fill(others, picture.target.bounds()) ? nullptr : &*same;
  };
  std::erase_if(window.old_sizes, [&](OldSize& old) {
    if (old.rect == picture.target.bounds()) return false;
    const Sighting* view = stale_view(old.rect);
    if (view == nullptr) return true;
    window.is_explained = true;
    old.unreported.push_back(as_rule(*view, Rule::kStaleAfterResize, frame));
    old.is_reported = old.is_reported || old.unreported.size() > kFramesToAdapt;
    if (!old.is_reported) return false;
    for (const Sighting& sighting : std::exchange(old.unreported, {})) {
      verdicts_.report(
          sighting,
          fmt::format("The {} went from {} to {}, but the draw at call {} still uses {}.",
                      target_name(sighting.target), size_text(old.rect),
                      size_text(sighting.target.bounds()), sighting.seen_at,
                      state_phrase("viewport", sighting)),
          fmt::format("Call {} when the window is resized, or in every frame with its current size "
                      "in pixels.",
                      viewport_call_for(sighting.target)));
    }
    return false;
  });
}

void WindowRules::judge_corner(const Picture& picture, std::uint64_t frame) {
  const Rect& corner = picture.views_bounds;
  const Target& target = picture.target;
  if (corner.empty() || corner.x != 0 || corner.y != 0 || picture.undrawn.empty()) return;
  if (!views_fill(picture.views, corner)) return;
  // The window's size in pixels was rounded, and so may have been the program's.
  const double ratio = target.width / corner.width;
  const double slack = ratio * (1 + corner.height / corner.width) / 2;
  if (ratio < 1.095 || ratio > 3.005 || std::abs(corner.height * ratio - target.height) > slack)
    return;
  const Sighting sighting = as_rule(largest_view(picture.views), Rule::kHidpiCorner, frame);
  verdicts_.report(
      sighting,
      fmt::format("All draws lie in the lower left {} of {}, which is {:.3g} times as large on "
                  "both axes. The draw at call {} uses {}.",
                  size_text(corner), target_phrase(target), ratio, sighting.seen_at,
                  state_phrase("viewport", sighting)),
      fmt::format("Use the size in pixels (glfwGetFramebufferSize, SDL_GL_GetDrawableSize), not "
                  "the size in window units: {}.",
                  viewport_call_for(target)));
}

void WindowRules::judge_border(const Picture& picture, std::uint64_t frame) {
  if (picture.unwritten.empty()) return;
  Sighting sighting{.seen_at = *picture.last_write, .target = picture.target};
  std::string largest;
  if (!picture.views.empty()) {
    sighting = largest_view(picture.views);
    largest = fmt::format(" The largest view is {}.", state_phrase("viewport", sighting));
  }
  verdicts_.report(
      as_rule(sighting, Rule::kUnwrittenBorder, frame),
      fmt::format("At the swap, {:.3g}% of {} has not been cleared, blitted or inside a viewport, "
                  "so it may show anything: {} is one such part.{}",
                  100 * picture.unwritten.area() / picture.target.bounds().area(),
                  target_phrase(picture.target), rect_text(picture.unwritten.largest_piece()),
                  largest),
      "Clear the whole window in every frame, with GL_SCISSOR_TEST disabled.");
}

}  // namespace glreel::analysis
