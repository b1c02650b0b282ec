#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/json.h"
#include "cli/trace_input.h"
#include "format/call_text.h"
#include "format/json/event_json.h"
#include "format/record_text.h"

namespace glreel::cli {
namespace {

template <typename T>
Json describe_all(const std::vector<T>& items) {
  Json list = Json::array();
  for (const T& item : items) list.push_back(describe(item));
  return list;
}

Json info_json(const session::TraceFacts& trace) {
  const format::Summary& summary = trace.summary;
  return {
      {"program", trace.program},
      {"recorder", trace.recorder},
      {"format_version", trace.format_version},
      {"frames", summary.frames()},
      {"calls", summary.calls},
      {"draws", summary.draws},
      {"threads", summary.threads},
      {"reference_frames", summary.reference_images},
      {"seconds", summary.duration_ns / 1e9},
      {"bytes", summary.file_bytes},
      {"uncompressed_bytes", summary.uncompressed_bytes},
      {"complete", trace.is_complete},
      {"ending", summary.end ? describe(*summary.end) : Json()},
      {"unfinished_call", summary.unfinished_call ? Json(summary.unfinished_call->name) : Json()},
      {"driver", summary.drivers.empty() ? Json() : describe(summary.drivers.back())},
      {"contexts", describe_all(summary.contexts)},
      {"drawables", describe_all(summary.drawables)},
      {"uncaptured", describe_all(summary.uncaptured)}};
}

void print_info(const session::TraceFacts& trace) {
  const format::Summary& summary = trace.summary;
  const auto row = [](std::string_view label, const std::string& text) {
    print_line(fmt::format("{:<14}{}", label, format::printable(text)));
  };
  row("Program", trace.program);
  row("Recorded by", fmt::format("{} (format version {})", trace.recorder, trace.format_version));
  if (!summary.drivers.empty()) {
    const format::DriverInfo& driver = summary.drivers.back();
    row("Driver", fmt::format("{}, {}, {}", driver.vendor, driver.renderer, driver.version));
  }
  for (const auto& context : summary.contexts) {
    const std::string shared =
        context.share_with != 0 ? fmt::format(", shares with {}", context.share_with) : "";
    row(fmt::format("Context {}", context.context), format::version_text(context) + shared);
  }
  for (const auto& drawable : summary.drawables) {
    row(fmt::format("Drawable {}", drawable.id),
        fmt::format("{}x{}, {}", drawable.width, drawable.height,
                    format::pixel_format_text(drawable.format)));
  }
  row("Frames", fmt::format("{} in {:.2f} s, {}", summary.frames(), summary.duration_ns / 1e9,
                            counted(summary.reference_images, "reference image")));
  row("Calls", fmt::format("{} on {}, {}", summary.calls, counted(summary.threads, "thread"),
                           counted(summary.draws, "draw")));
  row("Size", fmt::format("{} ({} uncompressed)", size_text(summary.file_bytes),
                          size_text(summary.uncompressed_bytes)));
  row("Ending", (trace.is_complete ? "complete: " : "incomplete: ") +
                    (summary.end ? format::ending_text(*summary.end) : "the file is cut short"));
  if (summary.unfinished_call) row("Unfinished", summary.unfinished_call->name);
  for (const auto& missed : summary.uncaptured) {
    row("Not captured", missed.name + ": " + missed.reason);
  }
}

class InfoCommand final : public Command {
 public:
  Help help() const override {
    return {"info", "Describe a trace: program, driver, contexts, counts and sizes",
            "  glreel info game.reel\n"
            "  glreel info game.reel --json | jq .frames"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    options.json(json_);
  }

  int run() override {
    const session::TraceFacts trace = open_trace(path_).trace();
    if (json_) {
      print_json(info_json(trace));
    } else {
      print_info(trace);
    }
    return kSuccess;
  }

 private:
  std::string path_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace glreel::cli
