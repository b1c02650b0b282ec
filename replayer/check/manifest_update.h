#pragma once

#include <string>
#include <vector>

#include "replayer/check/result.h"

namespace glreel::check {

// Writes the checksums and viewports of the updated results into the manifest, and puts their
// staged files in place. The manifest is read again under a lock, so several runs can update one
// manifest side by side.
void update_manifest(const std::string& path, const std::string& device,
                     const std::vector<Result>& results, const std::string& staging_folder);

}  // namespace glreel::check
