#pragma once

#include <string>
#include <vector>

#include "replayer/check/result.h"

namespace glreel::check {

std::string junit_xml(const std::vector<Result>& results);

// Writes index.html and results.json into a folder that already holds the results' pictures.
void write_report(const std::string& folder, const std::vector<Result>& results);

// Reads a report's folder, or a file of JSON results. The pictures of the results are copied to
// `picture_folder`, unless that is empty.
std::vector<Result> read_report(const std::string& path, const std::string& picture_folder);

}  // namespace glreel::check
