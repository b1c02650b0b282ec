#include "replayer/analysis/lint/surroundings.h"

#include "replayer/analysis/remainder.h"

namespace glreel::analysis {
namespace {

// Keeps the rules linear in the length of a frame.
constexpr std::size_t kReach = 2048;

}  // namespace

std::span<const Step> steps_before(const Frame& frame, const Step& step) {
  const std::span all(frame.steps.data(), &step);
  return all.last(std::min(all.size(), kReach));
}

std::span<const Step> steps_after(const Frame& frame, const Step& step) {
  const std::span all(&step + 1, frame.steps.data() + frame.steps.size());
  return all.first(std::min(all.size(), kReach));
}

bool is_one_of_split_views(const Frame& frame, const Step& draw) {
  const Rect& view = frame.state(draw).viewport;
  Remainder rest(frame.targets[draw.target].bounds());
  rest.remove(view);
  if (rest.empty()) return false;
  for (const Viewport& other :
       std::span(frame.viewports).first(std::min(frame.viewports.size(), kReach))) {
    if (other.target == draw.target && !other.rect().overlaps(view)) rest.remove(other.rect());
  }
  // Views may have a line between them, and three players leave a quarter free.
  return rest.area() <= 0.3 * frame.targets[draw.target].bounds().area() &&
         rest.area() < frame.targets[draw.target].bounds().area() - view.area();
}

bool goes_on_to_serve_window(const Frame& frame, const Step& draw) {
  for (const Step& later : steps_after(frame, draw)) {
    if (later.is_draw() && later.context == draw.context &&
        frame.targets[later.target].is_window()) {
      return frame.state(later).viewport_set_by == frame.state(draw).viewport_set_by;
    }
  }
  return false;
}

bool is_read_back_exactly(const Frame& frame, const Step& draw) {
  const Rect& view = frame.state(draw).viewport;
  return frame.targets[draw.target].bounds().contains(view) &&
         std::ranges::any_of(steps_after(frame, draw), [&](const Step& later) {
           return later.action == Action::kRead && later.target == draw.target &&
                  later.region == view;
         });
}

}  // namespace glreel::analysis
