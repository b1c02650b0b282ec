#include "cli/commands.h"
#include "cli/console.h"
#include "cli/trace_input.h"

namespace glreel::cli {
namespace {

class DumpCommand final : public Command {
 public:
  Help help() const override {
    return {"dump", "List calls, each with its number, frame, thread and context",
            "  glreel dump game.reel --frames last\n"
            "  glreel dump game.reel --grep 'glViewport|glScissor'\n"
            "  glreel dump game.reel --calls 1000-1020 --records --json\n"
            "  glreel dump game.reel --grep glShaderSource --full"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    options.set({"--frames", "SET", "Only these frames"}, frames_);
    options.set({"--calls", "SET", "Only these calls"}, calls_);
    options.text({"--grep", "REGEX", "Only calls whose name or text matches, as with grep -E"},
                 grep_);
    options.flag("--records", "Also swaps, contexts, client arrays and other records", records_);
    options.flag("--full", "Print shaders and data whole, however long", in_full_);
    options.flag("--json", "Print JSON Lines", json_);
  }

  int run() override {
    session::Session session = open_trace(path_);
    const format::Summary& summary = session.summary();
    // Without a set, also what follows the last frame or call: the program's clean-up.
    const auto frames = select(frames_, summary.frames() + (frames_ ? 0 : 1), "--frames", "frame");
    const auto calls = select(calls_, summary.calls + (calls_ ? 0 : 1), "--calls", "call");
    const session::ListCalls question{
        frames,   calls,    json_ ? session::LineForm::kDumpJson : session::LineForm::kDumpText,
        records_, in_full_, grep_};
    session.list_calls(question, [](const session::CallLine& line) {
      print_line(line.text);
      return are_results_read();
    });
    return kSuccess;
  }

 private:
  std::string path_;
  std::optional<format::NumberSet> frames_;
  std::optional<format::NumberSet> calls_;
  std::string grep_;
  bool in_full_ = false;
  bool records_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> dump_command() { return std::make_unique<DumpCommand>(); }

}  // namespace glreel::cli
