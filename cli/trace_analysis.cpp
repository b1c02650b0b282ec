#include "cli/trace_analysis.h"

#include <fmt/core.h>

#include "replayer/analysis/analyzer.h"
#include "replayer/analysis/lint/lint.h"
#include "replayer/player/framebuffer_image.h"

namespace glreel::cli {

void note_overflow(const analysis::Frame& frame, std::vector<player::Unsupported>& unsupported) {
  if (!frame.overflowed || !unsupported.empty()) return;
  unsupported.push_back({"the rest of a frame with more targets or viewport changes than it keeps",
                         frame.number, frame.steps.back().last_call + 1});
}

check::Analysis analyse_trace(format::TraceReader& reader, const format::NumberSet& frames) {
  check::Analysis result;
  analysis::Lint lint;
  reader.seek_frame(0);
  analysis::analyze(reader, [&](const analysis::Frame& frame) {
    lint.judge(frame);
    note_overflow(frame, result.unsupported);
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
    return player::read_framebuffer_image(backend.functions(), name,
                                          {target.width, target.height, target.color_attachment});
  };
}

}  // namespace glreel::cli
