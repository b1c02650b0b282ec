#include "replayer/check/viewport_changes.h"

#include <fmt/core.h>

#include <algorithm>

namespace glreel::check {
namespace {

// GL keeps viewports as floats, and a manifest gives them in decimal.
bool is_same_place(const UsedViewport& a, const UsedViewport& b) {
  return static_cast<float>(a.x) == static_cast<float>(b.x) &&
         static_cast<float>(a.y) == static_cast<float>(b.y);
}

bool is_same_rectangle(const UsedViewport& a, const UsedViewport& b) {
  return is_same_place(a, b) && is_same_place({a.width, a.height}, {b.width, b.height});
}

std::string viewport_text(const UsedViewport& viewport, bool with_place) {
  const auto number = [](double value) { return static_cast<float>(value); };
  std::string text = fmt::format("{}x{}", number(viewport.width), number(viewport.height));
  return with_place ? text + fmt::format(" at ({}, {})", number(viewport.x), number(viewport.y))
                    : text;
}

}  // namespace

std::vector<std::string> describe_changes(const std::vector<UsedViewport>& before,
                                          const std::vector<UsedViewport>& after) {
  // What is the same at the end is set aside, so that one rectangle more or less is one change.
  std::size_t before_end = before.size();
  std::size_t after_end = after.size();
  while (before_end > 0 && after_end > 0 &&
         is_same_rectangle(before[before_end - 1], after[after_end - 1])) {
    --before_end;
    --after_end;
  }
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < std::max(before_end, after_end); ++i) {
    if (i >= after_end) {
      changes.push_back(
          fmt::format("viewport {} was {}, now unused", i, viewport_text(before[i], true)));
    } else if (i >= before_end) {
      changes.push_back(fmt::format("viewport {} is new: {}", i, viewport_text(after[i], true)));
    } else if (!is_same_rectangle(before[i], after[i])) {
      const bool moved = !is_same_place(before[i], after[i]);
      changes.push_back(fmt::format("viewport {} was {}, now {}", i,
                                    viewport_text(before[i], moved),
                                    viewport_text(after[i], moved)));
    }
  }
  return changes;
}

std::vector<std::string> describe_changes(const FrameViewports& before,
                                          const FrameViewports& after) {
  struct Run {
    std::string change;
    std::uint64_t first;
    std::uint64_t last;
  };
  std::vector<Run> runs;
  std::map<std::string, std::size_t> open;  // The runs that reached the previous frame.
  for (const auto& [frame, viewports] : before) {
    const auto other = after.find(frame);
    if (other == after.end()) continue;
    std::map<std::string, std::size_t> continued;
    for (const std::string& change : describe_changes(viewports, other->second)) {
      if (open.try_emplace(change, runs.size()).second) runs.push_back({change, frame, frame});
      runs[open[change]].last = frame;
      continued[change] = open[change];
    }
    open = std::move(continued);
  }
  std::vector<std::string> lines;
  lines.reserve(runs.size());
  for (const Run& run : runs) {
    const std::string until =
        run.last > run.first ? fmt::format(" (up to frame {})", run.last) : "";
    lines.push_back(fmt::format("frame {}: {}{}", run.first, run.change, until));
  }
  return lines;
}

}  // namespace glreel::check
