#include <fmt/core.h>

#include <cstdio>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/trace_input.h"
#include "format/base/error.h"

namespace glreel::cli {
namespace {

class ImportCommand final : public Command {
 public:
  Help help() const override {
    return {"import", "Convert an apitrace trace",
            "  glreel import game.trace -o game.reel\n"
            "  glreel import game.trace -o game.reel --size 1280x720"};
  }

  void declare(Options& options) override {
    options.text({"FILE", "", "The apitrace trace", true}, path_);
    options.text({"-o,--output", "OUT", "The trace to write", true}, output_);
    options.text({"--size", "WxH", "The window's size [inferred from viewports]"}, size_);
  }

  int run() override {
    session::Import question;
    if (!size_.empty()) parse_size(question.width, question.height);
    const format::File file = format::File::open(path_);
    refuse_same_file(path_, output_);
    format::Draft draft(output_);
    Progress progress("Importing", 100);
    const format::Summary summary =
        session::import_trace(question, file, format::File::create(draft.path()),
                              [&](std::uint64_t percent) { progress.update(percent); });
    draft.commit();

    message(fmt::format("wrote {}: {}, {}, {}. {}", output_, counted(summary.frames(), "frame"),
                        counted(summary.calls, "call"), size_text(summary.file_bytes),
                        size_.empty() ? inferred_sizes_text(summary) : ""));
    if (summary.end && summary.end->reason == format::EndReason::kDataLost) {
      message(fmt::format("{} is cut short in frame {}; all before the cut was imported", path_,
                          summary.swaps));
    }
    for (const format::Uncaptured& missed : summary.uncaptured) {
      message(fmt::format("not imported: {} ({})", missed.name, missed.reason));
    }
    return kSuccess;
  }

 private:
  void parse_size(int& width, int& height) const {
    char rest = 0;
    if (std::sscanf(size_.c_str(), "%5d%*1[xX]%5d%c", &width, &height, &rest) != 2 || width < 1 ||
        height < 1 || width > 16384 || height > 16384) {
      throw Error("--size: '" + size_ + "' is not a size such as 1280x720, up to 16384 each way");
    }
  }

  std::string path_;
  std::string output_;
  std::string size_;
};

}  // namespace

std::unique_ptr<Command> import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace glreel::cli
