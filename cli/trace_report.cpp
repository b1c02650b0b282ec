#include "cli/trace_report.h"

#include <fmt/core.h>

#include "cli/console.h"

namespace glreel::cli {

void report_written_trace(const std::string& path, const format::Summary& summary) {
  message(fmt::format("wrote {}: {}, {}, {}, {}", path, counted(summary.frames(), "frame"),
                      counted(summary.draws, "draw"), counted(summary.calls, "call"),
                      size_text(summary.file_bytes)));
  if (summary.unfinished_call != nullptr) {
    message(fmt::format("the program ended inside {}", summary.unfinished_call->name));
  }
  for (const format::Uncaptured& missed : summary.uncaptured) {
    message(fmt::format("not captured: {} ({})", missed.name, missed.reason));
  }
}

}  // namespace glreel::cli
