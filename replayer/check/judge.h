#pragma once

#include <string>

#include "replayer/check/manifest.h"
#include "replayer/check/result.h"
#include "replayer/session/session.h"

namespace glreel::check {

struct Judging {
  std::string device;
  std::string staging_folder;  // For StagedFiles. Empty unless the expectations are to be updated.
  std::string report_folder;   // Pictures go here, unless it is empty.
  session::SessionOptions replay;
};

// Replays one trace and compares it with what is expected. When updating, stages its images
// instead, for update_manifest(). Throws Error if it cannot be replayed.
Result judge(const Entry& entry, const Judging& judging, const process::Patience& patience);

}  // namespace glreel::check
