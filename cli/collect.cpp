#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/trace_report.h"
#include "interceptor/recorder/collector.h"
#include "interceptor/recorder/launcher.h"

namespace glreel::cli {
namespace {

// What the registry lacks is an extension's if it has its name, or a vendor's suffix.
bool is_of_an_extension(const format::Uncaptured& missed) {
  if (const format::Function* function = format::find_function(missed.name)) {
    return function->is(format::kUnsupported);
  }
  const std::size_t last_small = missed.name.find_last_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  return missed.name.starts_with("GL_") ||
         (missed.name.find(' ') == std::string::npos && last_small + 2 < missed.name.size());
}

class CollectCommand final : public Command {
 public:
  Help help() const override {
    return {"collect", "Turn a running program's spool into a trace (started by itself)",
            "  glreel collect /dev/shm/glreel-1234-5f3a.spool"};
  }

  void declare(Options& options) override { options.text({"SPOOL", "", "The spool", true}, path_); }

  int run() override {
    // It must outlast the program, which gets these too when a whole session or service is stopped.
    // The last two become errors of the write that caused them.
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ})
      std::signal(number, SIG_IGN);
    // Whatever the program had open when it started this process.
    closefrom(STDERR_FILENO + 1);

    const recorder::Collected result = recorder::collect(path_);
    if (!result.failure.empty()) {
      message(fmt::format("recording has stopped, and {} runs on: {}. {}", result.program,
                          result.failure,
                          result.path.empty() ? "Nothing was recorded."
                                              : result.path + " is readable up to that point."));
      return recorder::kCollectorFailed;
    }
    if (result.path.empty()) return recorder::kNothingKept;
    if (!result.spared.empty()) {
      message(
          fmt::format("{} drew nothing, so it has not replaced {}", result.program, result.spared));
    }
    report_written_trace(result.path, result.summary);
    if (!result.was_portable &&
        std::ranges::any_of(result.summary.uncaptured, is_of_an_extension)) {
      message(
          "record with --portable (or GLREEL_PORTABLE=1) to hide such extensions; most programs "
          "then do without them");
    }
    return result.summary.has_drawing ? recorder::kFramesKept : recorder::kOnlyCallsKept;
  }

 private:
  std::string path_;
};

}  // namespace

std::unique_ptr<Command> collect_command() { return std::make_unique<CollectCommand>(); }

}  // namespace glreel::cli
