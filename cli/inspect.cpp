#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "cli/commands.h"
#include "cli/trace_input.h"
#include "format/base/error.h"
#include "interceptor/recorder/program_environment.h"

namespace glreel::cli {
namespace {

bool has_display() {
  const auto is_set = [](const char* name) {
    return std::getenv(name) != nullptr && *std::getenv(name) != '\0';
  };
  return is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
}

class InspectCommand final : public Command {
 public:
  Help help() const override {
    return {"inspect", "Open the inspector: frames, viewports, calls and findings in a window",
            "  glreel inspect game.reel --frame 120\n"
            "  xvfb-run glreel inspect game.reel --size 1280x720 --screenshot inspector.png"};
  }

  void declare(Options& options) override {
    options.text({"FILE", "", "The trace; one can also be dropped on the window"}, path_);
    options.integer({"--frame", "N", "Start at this frame (default: the first that draws)"}, frame_,
                    0, INT64_MAX);
    options.choice({"--backend", "NAME", "Replay with this at first: auto, native or software"},
                   backend_, {"auto", "native", "software"});
    options.text({"--screenshot", "PNG", "Save the window once it has loaded, then exit"},
                 screenshot_);
    options.text({"--size", "WxH", "The window's size in pixels"}, size_);
    options.real({"--scale", "FACTOR", "Enlarge text and controls (default: as the display asks)"},
                 scale_, 0.5, 4);
  }

  int run() override {
    int width = 0;
    int height = 0;
    char extra = 0;
    if (!size_.empty() && (std::sscanf(size_.c_str(), "%5dx%5d%c", &width, &height, &extra) != 2 ||
                           std::min(width, height) < 320 || std::max(width, height) > 16384)) {
      throw Error("--size takes a width and a height from 320 to 16384, such as 1280x720");
    }
    if (!path_.empty()) check_trace();
    const std::string program =
        std::filesystem::path(recorder::own_program()).replace_filename("glreel-inspect");
    if (access(program.c_str(), F_OK) != 0) {
      throw Error(
          "this is a headless build, with no inspector. `glreel viewports FILE --html page.html` "
          "writes a page instead.");
    }
    if (!has_display()) {
      throw Error(
          "there is no display for the inspector. Run it under xvfb-run, or write a page with "
          "`glreel viewports FILE --html page.html`.");
    }
    execl(program.c_str(), program.c_str(), path_.c_str(), std::to_string(frame_).c_str(),
          backend_.c_str(), screenshot_.c_str(), std::to_string(width).c_str(),
          std::to_string(height).c_str(), std::to_string(scale_).c_str(), nullptr);
    throw Error(fmt::format("cannot run {}: {}", program, std::strerror(errno)));
  }

 private:
  void check_trace() const {
    const std::uint64_t frames = open_trace(path_).summary().frames();
    if (frame_ >= 0) select(format::NumberSet(std::to_string(frame_)), frames, "--frame", "frame");
    if (!screenshot_.empty()) refuse_same_file(path_, screenshot_);
  }

  std::string path_;
  std::int64_t frame_ = -1;
  std::string backend_ = "auto";
  std::string screenshot_;
  std::string size_;
  double scale_ = 0;
};

}  // namespace

std::unique_ptr<Command> inspect_command() { return std::make_unique<InspectCommand>(); }

}  // namespace glreel::cli
