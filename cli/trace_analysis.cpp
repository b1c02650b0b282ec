#include "cli/trace_analysis.h"

#include <fmt/core.h>

#include "inspector/analysis/analyzer.h"
#include "inspector/analysis/lint/lint.h"
#include "inspector/report/framebuffer_image.h"

namespace glreel::cli {

check::Analysis analyse_trace(format::TraceReader& reader, const format::NumberSet& frames) {
  check::Analysis result;
  analysis::Lint lint;
  reader.seek_frame(0);
  analysis::analyze(reader, [&](const analysis::Frame& frame) {
    lint.judge(frame);
    if (!frames.contains(frame.number)) return true;
    std::vector<check::UsedViewport>& used = result.viewports[frame.number];
    for (const analysis::Viewport& each : frame.viewports) {
      const analysis::Rect& rect = each.rect();
      used.push_back(
          {rect.x, rect.y, rect.width, rect.height, each.index, each.target == frame.window});
    }
    return true;
  });
  for (const analysis::Finding& each : lint.findings()) {
    if (each.info().level == analysis::Level::kInfo) continue;
    result.lint_findings.push_back(
        fmt::format("lint: {}, {}: {}", each.info().name, each.frames_text(), each.problem));
  }
  return result;
}

check::TargetPicture target_pictures(format::TraceReader& reader, std::uint64_t frame) {
  analysis::Frame analysed;
  reader.seek_frame(0);
  analysis::analyze(reader, [&](const analysis::Frame& each) {
    if (each.number == frame) analysed = each;
    return each.number < frame;
  });
  return [analysed](player::Player& player, player::Backend& backend, const format::Position& at) {
    const analysis::Step* step = analysed.step_at(at.call);
    if (step == nullptr || at.call < step->first_call || at.call > step->last_call)
      return image::Image();
    const analysis::Target& target = analysed.targets[step->target];
    if (target.is_window()) return player.snapshot(target.drawable);
    if (!player.enter(at.thread)) return image::Image();
    const GLuint name =
        player.actual_name(at.thread, format::NameKind::kFramebuffer, target.framebuffer);
    return report::read_framebuffer_image(backend.functions(), name, target);
  };
}

}  // namespace glreel::cli
