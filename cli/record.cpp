#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "cli/commands.h"
#include "cli/console.h"
#include "format/base/error.h"
#include "format/spool/environment.h"
#include "interceptor/recorder/launcher.h"
#include "interceptor/recorder/program_environment.h"

namespace glreel::cli {
namespace {

std::string why_nothing_was_recorded(const std::string& program, const recorder::Launched& run) {
  if (run.made_context) return program + " made an OpenGL context, but no call";
  if (const std::string obstacle = recorder::obstacle_to_preloading(program); !obstacle.empty()) {
    return fmt::format("glreel cannot enter {}: {}", program, obstacle);
  }
  const std::string ending = fmt::format("{} ended with status {}", program, run.status);
  if (run.left_processes_running) {
    return ending +
           ", and the processes that it left running have not used OpenGL yet. One that does "
           "will still be recorded.";
  }
  return ending +
         " and never used OpenGL. If it hands off to something else (a Steam that is already "
         "running, a sandbox, a script that clears LD_PRELOAD), record the game itself." +
         (recorder::has_32_bit_shim() ? ""
                                      : " If that is a 32-bit program, the cause is that "
                                        "lib32/libglreel.so is not installed.");
}

class RecordCommand final : public Command {
 public:
  Help help() const override {
    return {"record", "Run a program and record its OpenGL calls",
            "  glreel record -o gears.reel -- glxgears\n"
            "  glreel record --max-frames 200 --reference all/20 -- ./game --windowed\n"
            "  glreel record --portable --gl-version 3.3 -- ./game\n"
            "  glreel record -o game.reel -- wine game.exe"};
  }

  void declare(Options& options) override {
    options.text({"-o,--output", "FILE", "The trace to write [PROGRAM.reel]"}, launch_.output);
    options.integer({"--max-frames", "N", "End the program after N frames"}, max_frames_, 1,
                    INT64_MAX);
    options.text({"--reference", "SET",
                  "Also store these frames as the driver drew them, for replay --verify"},
                 launch_.reference);
    options.flag("--portable", "Hide the extensions that cannot be captured", launch_.is_portable);
    options.text({"--gl-version", "X.Y", "Show the program no higher version of GL or GLES"},
                 launch_.gl_version);
    options.texts({"--hide-extension", "NAME", "Hide this extension; may be repeated"},
                  launch_.hidden_extensions);
    options.texts({"PROGRAM", "", "The program and its arguments, after --", true},
                  launch_.command);
  }

  int run() override {
    if (!launch_.reference.empty()) launch_.reference = checked_set(launch_.reference);
    check_view_of_driver();
    const std::string& program = launch_.command.front();
    if (launch_.output.empty()) launch_.output = program.substr(program.rfind('/') + 1) + ".reel";
    launch_.max_frames = max_frames_;
    launch_.notify = [](const std::string& text) { message(text); };

    recorder::Launched run;
    try {
      run = recorder::launch(launch_);
    } catch (const Error& error) {
      message(error.what());
      return kNothingRecorded;
    }
    // Each collector has printed its own summary, or what went wrong.
    if (run.lost_data) return kNothingRecorded;
    if (run.traces == 0) {
      message("nothing was recorded: " + why_nothing_was_recorded(program, run));
      return kNothingRecorded;
    }
    return run.reached_frame_limit ? kSuccess : run.status;
  }

 private:
  // The shim reads the set again, and has no way to complain.
  static std::string checked_set(std::string text) {
    const format::NumberSet parsed(text);
    std::erase(text, ' ');
    return text;
  }

  void check_view_of_driver() const {
    const std::string version = launch_.gl_version.empty()
                                    ? recorder::variable_or_empty(spool::kGlVersionVariable)
                                    : launch_.gl_version;
    if (!version.empty() && spool::gl_version_named(version) == 0) {
      throw Error(fmt::format(
          "'{}' is not a version of OpenGL; give one from 1.0 to 4.6, such as 3.3", version));
    }
    for (const std::string& name : launch_.hidden_extensions) {
      const auto belongs = [](unsigned char c) { return std::isalnum(c) || c == '_' || c == ','; };
      if (name.find('_') == std::string::npos || !std::ranges::all_of(name, belongs)) {
        throw Error(fmt::format(
            "'{}' is not the name of an extension, such as GL_ARB_buffer_storage", name));
      }
    }
  }

  recorder::LaunchOptions launch_;
  std::int64_t max_frames_ = 0;
};

}  // namespace

std::unique_ptr<Command> record_command() { return std::make_unique<RecordCommand>(); }

}  // namespace glreel::cli
