#include <fmt/core.h>

#include <utility>

#include "cli/analysis_json.h"
#include "cli/backend_choice.h"
#include "cli/commands.h"
#include "cli/remarks.h"
#include "cli/trace_input.h"
#include "cli/viewport_pictures.h"
#include "inspector/report/overlay.h"
#include "replayer/analysis/wording.h"

namespace glreel::cli {
namespace {

void print_viewports(const analysis::Frame& frame) {
  const analysis::Target& window = frame.targets[frame.window];
  print_line(fmt::format("Frame {}: {} {}, {}", frame.number, analysis::target_name(window),
                         analysis::size_text(window.bounds()), counted(frame.draws, "draw")));
  if (frame.viewports.empty()) return;
  const auto row = [](const auto&... cells) {
    print_line(fmt::format("  {:<3} {:>5} {:>7} {:>7} {:>7} {:>7} {:>6}  {:<13} {}", cells...));
  };
  const auto number = [](double value) { return fmt::format("{:.7g}", value); };
  row("", "index", "x", "y", "width", "height", "draws", "set by", "target");
  for (std::size_t i = 0; i < frame.viewports.size(); ++i) {
    const analysis::Viewport& each = frame.viewports[i];
    const analysis::Target& target = frame.targets[each.target];
    const analysis::Rect& rect = each.rect();
    const std::string size =
        target.is_window() ? "" : " (" + analysis::size_text(target.bounds()) + ")";
    row(report::viewport_name(i), each.index, number(rect.x), number(rect.y), number(rect.width),
        number(rect.height), each.draws, analysis::set_by_text(each.state.viewport_set_by),
        analysis::target_name(target) + size);
  }
}

class ViewportsCommand final : public Command {
 public:
  Help help() const override {
    return {"viewports", "List the viewport rectangles of each frame, or draw them",
            "  glreel viewports game.reel --frames last\n"
            "  glreel viewports game.reel --frames all/30 --image-dir overlays\n"
            "  glreel viewports game.reel --html report.html"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    options.set({"--frames", "SET", "Only these frames"}, frames_);
    options.text({"--image-dir", "DIR", "Draw the rectangles over each frame, as frame-NNNNNN.png"},
                 outputs_.image_folder);
    options.text({"--html", "FILE", "Write one self-contained page, with pictures and findings"},
                 outputs_.html_path);
    outputs_.backend.declare(options);
    options.json(json_);
  }

  int run() override {
    session::Session session =
        open_trace(path_, {.threads = static_cast<int>(outputs_.backend.threads)});
    const format::NumberSet frames =
        select(frames_, session.summary().frames(), "--frames", "frame");
    outputs_.frames_were_chosen = frames_.has_value();
    ViewportPictures pictures(path_, outputs_);
    // The listing is written as it comes, so that a long trace needs no more memory than a short.
    const bool is_listing = json_ || outputs_.html_path.empty();
    std::string pending = "{\"frames\": [";
    bool is_first = true;
    Progress progress("Analysing", session.summary().frames());
    const session::Analysis result =
        session.analyse({frames, pictures.needs_findings()}, [&](const session::Analysis& batch) {
          if (!is_listing) progress.update(batch.done);
          for (const session::AnalysedFrame& each : batch.frames) {
            pictures.add(each);
            if (json_) {
              print_line(pending + (std::exchange(is_first, false) ? "" : ","));
              pending = "  " + json_text(describe(each.frame));
            } else if (is_listing) {
              print_viewports(each.frame);
            }
          }
        });
    if (json_) print_line(pending + "\n]}");
    report_unsupported(kAnalysis, result.unsupported);
    const bool has_pictures = pictures.write(std::move(session), result.findings);
    return has_pictures && result.unsupported.empty() ? kSuccess : kUnsupported;
  }

 private:
  std::string path_;
  std::optional<format::NumberSet> frames_;
  PictureOutputs outputs_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> viewports_command() { return std::make_unique<ViewportsCommand>(); }

}  // namespace glreel::cli
