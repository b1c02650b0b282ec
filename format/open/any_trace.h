#pragma once

#include <functional>
#include <string>

#include "format/trace_reader.h"

namespace glreel::format {

// A trace in our own format, which may have been converted to it.
struct AnyTrace {
  File file;
  std::string name;          // Of the file that was given.
  bool is_imported = false;  // That was apitrace's.

  TraceReader reader(const ReaderOptions& options = {}) const {
    return {file.duplicate(), name, options};
  }
};

// Takes a trace, a log or apitrace's trace, each also inside gzip or zstd. What it converts goes to
// empty files from `new_file`, of which it needs at most kMostConversions. With `salvage`, a
// damaged log ends at the damage. Throws Error for a file that it cannot convert.
inline constexpr int kMostConversions = 2;
AnyTrace open_any_trace(File given, bool salvage = false,
                        const std::function<File()>& new_file = File::temporary);

}  // namespace glreel::format
