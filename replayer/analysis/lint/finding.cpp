#include "replayer/analysis/lint/finding.h"

#include <fmt/core.h>

#include "format/base/error.h"

namespace glreel::analysis {

const char* level_name(Level level) {
  return level == Level::kError ? "error" : level == Level::kWarning ? "warning" : "info";
}

std::span<const RuleInfo> all_rules() {
  static constexpr RuleInfo kRules[] = {{"rejected-call", Level::kError},
                                        {"empty-viewport", Level::kError},
                                        {"hidpi-corner", Level::kWarning},
                                        {"stale-after-resize", Level::kWarning},
                                        {"leaked-from-framebuffer", Level::kWarning},
                                        {"not-set-for-framebuffer", Level::kWarning},
                                        {"inherited-viewport", Level::kWarning},
                                        {"clear-wipes-view", Level::kWarning},
                                        {"stale-scissor", Level::kWarning},
                                        {"scissor-misses-viewport", Level::kWarning},
                                        {"unwritten-border", Level::kWarning},
                                        {"wrong-mip-size", Level::kWarning},
                                        {"clamped", Level::kInfo},
                                        {"aspect-mismatch", Level::kInfo},
                                        {"surfaceless-viewport", Level::kWarning}};
  return kRules;
}

Rule rule_named(const std::string& name) {
  std::string known;
  for (const RuleInfo& rule : all_rules()) {
    if (name == rule.name) return static_cast<Rule>(&rule - all_rules().data());
    known += std::string(" ") + rule.name;
  }
  throw Error("there is no rule '" + name + "'. The rules are:" + known);
}

std::uint64_t Finding::frame_count() const {
  std::uint64_t count = 0;
  for (const FrameRange& range : frames) count += range.last - range.first + 1;
  return count;
}

bool Finding::affects(std::uint64_t frame) const {
  const auto range = std::ranges::lower_bound(frames, frame, {}, &FrameRange::last);
  return range != frames.end() && range->first <= frame;
}

std::string Finding::frames_text() const {
  constexpr std::size_t kMaxRanges = 4;
  std::string text = frame_count() == 1 ? "frame " : "frames ";
  for (std::size_t i = 0; i < std::min(frames.size(), kMaxRanges); ++i) {
    text += fmt::format("{}{}", i == 0 ? "" : ", ", frames[i].first);
    if (frames[i].last != frames[i].first) text += fmt::format("-{}", frames[i].last);
  }
  if (frames.size() > kMaxRanges) text += fmt::format(", ... ({} in all)", frame_count());
  return text;
}

// A trace has no source lines, so a cause is known by its effect: the same rule on the same target,
// with the same rectangle or with one that has taken its place since the last frame.
std::size_t FindingList::cause_of(const Sighting& sighting) const {
  constexpr int kMaxOfOneTarget = 8;
  constexpr int kMaxOfOneRule = 64;
  const std::size_t none = latest_.size();
  std::size_t replaced = none;
  std::size_t last_of_target = none;
  std::size_t last_of_rule = none;
  int of_target = 0;
  int of_rule = 0;
  for (std::size_t i = 0; i < latest_.size(); ++i) {
    const Sighting& known = latest_[i];
    if (known.rule != sighting.rule) continue;
    ++of_rule;
    last_of_rule = i;
    if (known.variant != sighting.variant) continue;
    if (known.culprit && known.culprit == sighting.culprit) return i;
    if (!known.target.is_same_object(sighting.target)) {
      // Some programs make a new framebuffer for every frame.
      const bool is_successor = known.frame < sighting.frame && known.rect == sighting.rect &&
                                !known.target.is_window() && !sighting.target.is_window();
      if (is_successor && replaced == none) replaced = i;
      continue;
    }
    if (known.rect == sighting.rect) return i;
    ++of_target;
    last_of_target = i;
    if (known.frame < sighting.frame && replaced == none) replaced = i;
  }
  if (replaced != none) return replaced;
  if (of_target >= kMaxOfOneTarget) return last_of_target;
  return of_rule >= kMaxOfOneRule ? last_of_rule : none;
}

void FindingList::add(const Sighting& sighting, std::string problem, std::string fix) {
  const std::size_t cause = cause_of(sighting);
  if (cause == findings_.size()) {
    findings_.push_back(
        {sighting, std::move(problem), std::move(fix), {{sighting.frame, sighting.frame}}});
    latest_.push_back(sighting);
    return;
  }
  latest_[cause] = sighting;
  std::vector<FrameRange>& frames = findings_[cause].frames;
  if (sighting.frame > frames.back().last + 1) {
    frames.push_back({sighting.frame, sighting.frame});
  } else {
    frames.back().last = std::max(frames.back().last, sighting.frame);
  }
}

}  // namespace glreel::analysis
