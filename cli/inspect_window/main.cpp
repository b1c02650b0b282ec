// glreel-inspect, which `glreel inspect` runs once it has checked the arguments. It is a program of
// its own so that glreel links no graphics library.

#include <filesystem>
#include <string>
#include <vector>

#include "cli/command.h"
#include "cli/console.h"
#include "format/base/limits.h"
#include "inspector/ui/inspector.h"
#include "replayer/session/worker_link.h"

namespace {

using namespace glreel;

// FILE FRAME BACKEND SCREENSHOT WIDTH HEIGHT SCALE. A frame of -1 is none.
ui::InspectorOptions options_from(const std::vector<std::string>& arguments) {
  ui::InspectorOptions options{.path = arguments[0],
                               .screenshot = arguments[3],
                               .width = std::stoi(arguments[4]),
                               .height = std::stoi(arguments[5]),
                               .scale = std::stof(arguments[6])};
  if (arguments[1] != "-1") options.frame = std::stoull(arguments[1]);
  if (arguments[2] != "auto") {
    options.source = arguments[2] == "native" ? ui::Source::kNative : ui::Source::kSoftware;
  }
  return options;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    format::inherit_limits();
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() != 7) throw Error("run `glreel inspect`, not this program");
    session::set_worker_program(
        std::filesystem::read_symlink("/proc/self/exe").replace_filename("glreel"));
    session::set_warning_handler(cli::message);
    ui::run_inspector(options_from(arguments));
    return cli::kSuccess;
  } catch (const std::exception& error) {
    cli::message(error.what());
  }
  return cli::kFailure;
}
