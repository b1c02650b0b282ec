#include "replayer/trim/trim.h"

#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/remarks.h"
#include "cli/target_choice.h"
#include "cli/trace_input.h"
#include "cli/trace_report.h"
#include "format/base/error.h"

namespace glreel::cli {
namespace {

class TrimCommand final : public Command {
 public:
  Help help() const override {
    return {"trim", "Make a self-contained trace of one run of frames",
            "  glreel trim game.reel --frames 4210 -o glitch.reel\n"
            "  glreel trim game.reel --frames 4200-4229 -o glitch.reel --backend software"};
  }

  void declare(Options& options) override {
    options.trace(input_);
    options.set({"--frames", "SET", "The frames to keep, with no gap between them", true}, frames_);
    options.text({"-o,--output", "OUT", "The trace to write", true}, output_);
    backend_.declare(options);
    target_.declare(options);
    options.integer({"--level", "N", "zstd's level: 1 is quickest, 22 smallest [12]"}, level_, 1,
                    22);
  }

  int run() override {
    refuse_same_file(input_, output_);
    refuse_stream(output_);
    const auto reader = open_trace(input_);
    trim::TrimOptions options =
        one_run(select(frames_, reader->summary().frames(), "--frames", "frame"));
    options.target = target_.value();
    options.writer.level = static_cast<int>(level_);
    const auto backend = backend_.open(reader->summary());
    Progress progress("Trimming", trim::trim_work(options));
    options.on_progress = [&](std::uint64_t done) { progress.update(done); };
    const trim::TrimResult result = trim::trim(*reader, *backend, output_, options);

    report_written_trace(output_, result.summary);
    message(fmt::format(
        "it replays to the same pixels on the {} back end{}", backend->name(),
        result.has_drawn_pixels ? ", and holds pictures that earlier frames drew there" : ""));
    report_unsupported(backend->name(), result.unsupported);
    return result.unsupported.empty() ? kSuccess : kUnsupported;
  }

 private:
  static trim::TrimOptions one_run(const format::NumberSet& frames) {
    const std::uint64_t first = *frames.next(0);
    std::uint64_t last = first;
    while (frames.contains(last + 1)) ++last;
    if (const auto later = frames.next(last + 1)) {
      throw Error(
          fmt::format("--frames must be one run, but has a gap between {} and {}", last, *later));
    }
    return {first, last};
  }

  std::string input_;
  std::string output_;
  std::optional<format::NumberSet> frames_;
  BackendChoice backend_;
  TargetChoice target_;
  std::int64_t level_ = 12;
};

}  // namespace

std::unique_ptr<Command> trim_command() { return std::make_unique<TrimCommand>(); }

}  // namespace glreel::cli
