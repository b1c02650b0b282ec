#include "interceptor/recorder/repack.h"

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/trace_report.h"
#include "interceptor/recorder/spool_file.h"
#include "replayer/session/session.h"

namespace glreel::cli {
namespace {

class RepackCommand final : public Command {
 public:
  Help help() const override {
    return {"repack", "Compress a trace again, or finish a cut trace or a leftover spool",
            "  glreel repack game.reel -o smaller.reel --level 19\n"
            "  glreel repack /dev/shm/glreel-1234-5f3a.spool -o game.reel"};
  }

  void declare(Options& options) override {
    options.text({"FILE", "", "A trace or a spool", true}, input_);
    options.text({"-o,--output", "OUT", "The trace to write", true}, output_);
    options.integer({"--level", "N", "zstd's level: 1 is quickest, 22 smallest [12]"}, level_, 1,
                    22);
  }

  int run() override {
    const format::Summary summary = repack(static_cast<int>(level_));
    report_written_trace(output_, summary);
    if (summary.end && summary.end->reason == format::EndReason::kDataLost) {
      message("the recording stops before the program did");
    }
    return kSuccess;
  }

 private:
  format::Summary repack(int level) const {
    if (recorder::SpoolFile::is_spool(input_))
      return recorder::repack_spool(input_, output_, {level});
    format::Draft draft(output_);
    format::Summary summary =
        session::repack_trace(input_, format::File::create(draft.path()), level);
    draft.commit();
    return summary;
  }

  std::string input_;
  std::string output_;
  std::int64_t level_ = 12;
};

}  // namespace

std::unique_ptr<Command> repack_command() { return std::make_unique<RepackCommand>(); }

}  // namespace glreel::cli
