#include "replayer/reduce/reduce.h"

#include <fmt/core.h>

#include <thread>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/interruption.h"
#include "cli/reduction_tests.h"
#include "cli/target_choice.h"
#include "cli/tolerance_choice.h"
#include "cli/trace_input.h"
#include "cli/trace_report.h"
#include "format/base/error.h"

namespace glreel::cli {
namespace {

class ReduceCommand final : public Command {
 public:
  Help help() const override {
    return {"reduce", "Shrink a trace to the fewest calls that still show a fault",
            "  glreel reduce glitch.reel -o small.reel --while-lint stale-scissor\n"
            "  glreel reduce crash.reel -o small.reel --while-crashes --backend native\n"
            "  glreel reduce glitch.reel -o small.reel -- ./still-wrong.sh {}"};
  }

  void declare(Options& options) override {
    options.trace(input_);
    options.text({"-o,--output", "OUT", "Always holds the smallest trace so far", true}, output_);
    options.texts({"TEST", "", "After --: a command that exits 0 while the trace {} is at fault"},
                  command_);
    options.flag("--while-crashes", "Test: the back end crashes", while_crashes_);
    options.text({"--while-lint", "RULE", "Test: the lint has a finding of this rule"}, rule_);
    options.flag("--while-backends-differ", "Test: native and software draw different pictures",
                 while_backends_differ_);
    backend_.declare(options);
    target_.declare(options);
    tolerance_.declare(options);
    options.integer({"-j,--jobs", "N", "Tests to run side by side [all cores]"}, jobs_, 1, 1024);
    options.real({"--timeout", "SECONDS", "For one test [ten times the original's, at least 10]"},
                 time_limit_, 0.001, 1e6);
  }

  int run() override {
    const reduce::Test test = chosen_test();
    refuse_same_file(input_, output_);
    refuse_stream(output_);
    const std::uint64_t calls = open_trace(input_).summary().calls;
    const volatile std::sig_atomic_t& stopping_signal = *defer_interruption();
    Progress progress("", calls);
    const auto show = [&](const reduce::Status& status) {
      progress.set_label(fmt::format("Test {}, removing {}:", status.tests, status.removing));
      progress.update(calls - status.best.calls);
    };
    const reduce::Status status = reduce::reduce(
        input_, output_,
        {test, static_cast<std::size_t>(jobs_), time_limit_, show, &stopping_signal});

    report_written_trace(output_, status.best);
    message(fmt::format("{} from {} in {}",
                        stopping_signal != 0 ? "interrupted; reduced so far" : "reduced",
                        counted(calls, "call"), counted(status.tests, "test")));
    if (status.timed_out > 0) {
      message(counted(status.timed_out, "test") + " ran out of time and counted as failed");
    }
    return stopping_signal != 0 ? 128 + stopping_signal : kSuccess;
  }

 private:
  reduce::Test chosen_test() const {
    if (int{!command_.empty()} + while_crashes_ + !rule_.empty() + while_backends_differ_ != 1) {
      throw Error(
          "give one test: --while-crashes, --while-lint RULE, --while-backends-differ, or a "
          "command after --");
    }
    if (while_crashes_) return crash_test(backend_);
    if (while_backends_differ_) {
      // It must not change as calls are taken away.
      return backends_differ_test(backend_, session::Session(input_).resolve(target_.value()),
                                  tolerance_.value());
    }
    return command_.empty() ? lint_test(rule_) : command_test(command_);
  }

  std::string input_;
  std::string output_;
  std::vector<std::string> command_;
  bool while_crashes_ = false;
  std::string rule_;
  bool while_backends_differ_ = false;
  BackendChoice backend_;
  TargetChoice target_;
  ToleranceChoice tolerance_;
  std::int64_t jobs_ = std::max(std::thread::hardware_concurrency(), 1U);
  double time_limit_ = 0;
};

}  // namespace

std::unique_ptr<Command> reduce_command() { return std::make_unique<ReduceCommand>(); }

}  // namespace glreel::cli
