#pragma once

// What a replay or an analysis skipped, adapted or saw rejected, as messages and as JSON.

#include <string>
#include <vector>

#include "cli/json.h"
#include "replayer/session/answers.h"

namespace glreel::cli {

// Names each skipped feature, with its first call. `who` is a back end's name, or kAnalysis.
inline constexpr char kAnalysis[] = "analysis";
void report_unsupported(const std::string& who, const std::vector<player::Unsupported>& features);
// That, and the rest.
void report_remarks(const std::string& backend, const session::Report& report);

Json features_json(const std::vector<player::Unsupported>& features);
Json errors_json(const std::vector<player::RejectedCalls>& errors);

}  // namespace glreel::cli
