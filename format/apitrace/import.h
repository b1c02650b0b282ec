#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "format/base/file.h"
#include "format/summary.h"

namespace glreel::format::apitrace {

// What Header::recorder starts with in an imported trace.
inline constexpr const char* kImporter = "apitrace";

struct ImportOptions {
  // Of every window. 0 infers each window's from its viewports.
  int width = 0;
  int height = 0;
  int level = 3;  // Of zstd.
  // Called now and then with the percentage done.
  std::function<void(std::uint64_t)> on_progress;
};

bool is_apitrace(const File& file);

// Converts an apitrace trace, in bounded memory. One that is cut short is converted up to the cut,
// and ends with EndReason::kDataLost. Throws Error for one that is malformed or holds no GL.
Summary import_trace(const File& file, File output, const ImportOptions& options = {});

}  // namespace glreel::format::apitrace
