#include "cli/trace_input.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "format/error.h"

namespace glreel::cli {

std::unique_ptr<format::TraceReader> open_trace(const std::string& path,
                                                const format::ReaderOptions& options) {
  auto reader = std::make_unique<format::TraceReader>(path, options);
  const std::uint64_t whole = reader->summary().swaps;
  const std::string intact =
      whole == 0 ? "No frame is whole." : fmt::format("Frames 0-{} are intact.", whole - 1);
  if (reader->is_cut()) {
    message(
        fmt::format("{} ends in the middle of frame {} (was the recorder killed, or the "
                    "download cut short?). {}",
                    path, whole, intact));
  } else if (!reader->is_complete()) {
    message(fmt::format("{} stops in frame {}, before the program did. {}", path, whole, intact));
  }
  return reader;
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
