#include "replayer/check/trace_analysis.h"

#include <fmt/core.h>

namespace glreel::check {

Analysis analyse_trace(session::Session& software, const format::NumberSet& frames) {
  Analysis result;
  const session::Analysis whole = software.analyse({frames, true}, [&](session::Analysis& batch) {
    for (const session::AnalysedFrame& analysed : batch.frames) {
      const analysis::Frame& frame = analysed.frame;
      std::vector<UsedViewport>& used = result.viewports[frame.number];
      for (const analysis::Viewport& each : frame.viewports) {
        const analysis::Rect& rect = each.rect();
        used.push_back(
            {rect.x, rect.y, rect.width, rect.height, each.index, each.target == frame.window});
      }
    }
  });
  result.unsupported = whole.unsupported;
  for (const analysis::Finding& each : whole.findings) {
    if (each.info().level == analysis::Level::kInfo) continue;
    result.lint_findings.push_back(
        fmt::format("lint: {}, {}: {}", each.info().name, each.frames_text(), each.problem));
  }
  return result;
}

}  // namespace glreel::check
