#include "replayer/analysis/lint/verdicts.h"

#include <fmt/core.h>

#include "replayer/analysis/wording.h"

namespace glreel::analysis {

void Verdicts::report(const Sighting& sighting, std::string problem, std::string fix) {
  if (sighting.info().level != Level::kInfo && sighting.target.is_window()) {
    windows[sighting.target.drawable].is_explained = true;
  }
  list.add(sighting, std::move(problem), std::move(fix));
}

Sighting sighting_of(Rule rule, const Frame& frame, const Step& step, int index) {
  const IndexState& state = frame.state(step, index);
  const bool of_scissor = rule == Rule::kStaleScissor || rule == Rule::kScissorMissesViewport;
  return {.rule = rule,
          .frame = frame.number,
          .seen_at = step.first_call,
          .culprit = of_scissor ? state.scissor_set_by : state.viewport_set_by,
          .target = frame.targets[step.target],
          .rect = of_scissor ? state.scissor : state.viewport};
}

std::string state_phrase(const char* noun, const Sighting& sighting) {
  if (!sighting.culprit) return fmt::format("the initial {} {}", noun, rect_text(sighting.rect));
  return fmt::format("the {} {}, set by call {}", noun, rect_text(sighting.rect),
                     *sighting.culprit);
}

std::string viewport_call_for(const Target& target) {
  return fmt::format("glViewport(0, 0, {}, {})", target.width, target.height);
}

}  // namespace glreel::analysis
