#pragma once

#include <functional>
#include <memory>
#include <string>

#include "format/trace_reader.h"
#include "replayer/check/manifest.h"
#include "replayer/check/result.h"
#include "replayer/player/backend.h"
#include "replayer/player/remarks.h"

namespace glreel::check {

// What viewport analysis, which lies above this folder, says of a trace.
struct Analysis {
  FrameViewports viewports;
  std::vector<std::string> lint_findings;        // Warnings and errors.
  std::vector<player::Unsupported> unsupported;  // Where it stopped short.
};

struct Judging {
  std::string device;
  std::string staging_folder;  // For StagedFiles. Empty unless the expectations are to be updated.
  std::string report_folder;   // Pictures go here, unless it is empty.
  std::function<std::unique_ptr<player::Backend>()> open_backend;
  std::function<Analysis(format::TraceReader& trace, const format::NumberSet& frames)> analyse;
};

// Replays one trace and compares it with what is expected. When updating, stages its images
// instead, for update_manifest(). Throws Error if it cannot be replayed.
Result judge(const Entry& entry, const Judging& judging);

}  // namespace glreel::check
