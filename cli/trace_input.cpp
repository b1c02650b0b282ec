#include "cli/trace_input.h"

#include <fmt/core.h>

#include <filesystem>

#include "cli/console.h"
#include "format/base/error.h"

namespace glreel::cli {

session::Session open_trace(const std::string& path, const session::SessionOptions& options) {
  session::Session session(path, options);
  const session::TraceFacts& trace = session.trace();
  if (trace.is_imported) {
    message(fmt::format("{} is an apitrace trace, converted for this run. {}", path,
                        inferred_sizes_text(trace.summary)));
  }
  const std::uint64_t whole = trace.summary.swaps;
  const std::string intact =
      whole == 0 ? "No frame is whole." : fmt::format("Frames 0-{} are intact.", whole - 1);
  if (trace.is_cut) {
    message(
        fmt::format("{} ends in the middle of frame {} (was the recorder killed, or the "
                    "download cut short?). {}",
                    path, whole, intact));
  } else if (!trace.is_complete) {
    message(fmt::format("{} stops in frame {}, before the program did. {}", path, whole, intact));
  }
  return session;
}

void refuse_same_file(const std::string& input, const std::string& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(input, output, ignored)) {
    throw Error(fmt::format(
        "the output names the input, {}, which would be lost. Choose another name.", input));
  }
}

void refuse_stream(const std::string& output) {
  std::error_code ignored;
  if (!std::filesystem::is_other(output, ignored)) return;
  throw Error(fmt::format(
      "cannot write to {}: the trace is read again to check it, so it must go to a file", output));
}

std::string inferred_sizes_text(const format::Summary& summary) {
  std::string sizes;
  for (const format::Drawable& drawable : summary.drawables) {
    sizes += fmt::format("{}{}x{}", sizes.empty() ? "" : ", ", drawable.width, drawable.height);
  }
  if (sizes.empty()) return "It has no window.";
  return fmt::format(
      "It holds no window size: inferred {} from its viewports "
      "('glreel import --size' sets another).",
      sizes);
}

format::NumberSet select(const std::optional<format::NumberSet>& set, std::uint64_t count,
                         const char* option, const char* noun) {
  format::NumberSet selected = set.value_or(format::NumberSet("all")).resolve(count);
  if (set && selected.empty()) {
    throw Error(fmt::format("{} names no {} of the trace, which has {}{}", option, noun,
                            counted(count, noun), count > 0 ? " counted from 0" : ""));
  }
  return selected;
}

}  // namespace glreel::cli
