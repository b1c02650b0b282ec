#include "replayer/analysis/lint/lint.h"

#include <fmt/core.h>

#include "format/gl_api.h"
#include "replayer/analysis/lint/clear_rule.h"
#include "replayer/analysis/lint/draw_rules.h"
#include "replayer/analysis/lint/scissor_rules.h"
#include "replayer/analysis/lint/window_rules.h"

namespace glreel::analysis {
namespace {

void judge_rejections(const Frame& frame, Verdicts& verdicts) {
  for (const Rejection& each : frame.rejections) {
    const std::string_view name = format::all_functions()[each.function].name;
    const auto has = [&](const char* part) { return name.find(part) != std::string_view::npos; };
    const bool is_misplaced = each.error == GL_INVALID_OPERATION;
    const char* fix = "Keep the width and height at 0 or more.";
    if (is_misplaced) {
      fix = "Move the call out of glBegin and glEnd.";
    } else if (has("DepthRange")) {
      fix = "Keep the index, or first + count, within GL_MAX_VIEWPORTS.";
    } else if (has("Indexed") || has("Array")) {
      fix =
          "Keep the index, or first + count, within GL_MAX_VIEWPORTS, and every size at 0 or more.";
    }
    verdicts.report(
        {.rule = Rule::kRejectedCall,
         .frame = frame.number,
         .seen_at = each.call,
         .culprit = each.call,
         .target = frame.targets[frame.window],
         .variant = 2 * each.function + (is_misplaced ? 1 : 0)},
        fmt::format("GL rejected call {}, {}, with {}, so the previous value stays.", each.call,
                    each.text, is_misplaced ? "GL_INVALID_OPERATION" : "GL_INVALID_VALUE"),
        fix);
  }
}

}  // namespace

struct Lint::Rules {
  Verdicts verdicts;
  DrawRules draws{verdicts};
  ScissorRules scissors{verdicts};
  WindowRules windows{verdicts};
};

Lint::Lint() : rules_(std::make_unique<Rules>()) {}
Lint::~Lint() = default;

// The rules about a whole window come last: they keep quiet about what the others have explained.
void Lint::judge(const Frame& frame) {
  rules_->windows.note_sizes(frame);
  judge_rejections(frame, rules_->verdicts);
  rules_->draws.judge(frame);
  judge_clears(frame, rules_->verdicts);
  rules_->scissors.judge(frame);
  rules_->windows.judge(frame);
}

std::size_t Lint::finding_count() const { return rules_->verdicts.list.findings().size(); }

std::vector<Finding> Lint::findings() const {
  std::vector<Finding> sorted = rules_->verdicts.list.findings();
  std::ranges::stable_sort(sorted, [](const Finding& a, const Finding& b) {
    if (a.info().level != b.info().level) return a.info().level > b.info().level;
    return a.seen_at < b.seen_at;
  });
  return sorted;
}

}  // namespace glreel::analysis
