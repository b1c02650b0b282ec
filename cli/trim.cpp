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
    session::Session session = backend_.open(input_);
    session::Trim question =
        one_run(select(frames_, session.summary().frames(), "--frames", "frame"));
    question.target = target_.value();
    question.level = static_cast<int>(level_);
    backend_.announce(session);
    Progress progress("Trimming", trim::trim_work({question.first_frame, question.last_frame}));
    format::Draft draft(output_);
    const session::WrittenTrace result =
        session.trim(question, format::File::create(draft.path()),
                     [&](std::uint64_t done) { progress.update(done); });
    draft.commit();

    report_written_trace(output_, result.summary);
    message(fmt::format(
        "it replays to the same pixels on the {} back end{}", session.backend_name(),
        result.has_drawn_pixels ? ", and holds pictures that earlier frames drew there" : ""));
    report_unsupported(session.backend_name(), result.unsupported);
    return result.unsupported.empty() ? kSuccess : kUnsupported;
  }

 private:
  static session::Trim one_run(const format::NumberSet& frames) {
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
