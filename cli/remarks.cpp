#include "cli/remarks.h"

#include <fmt/core.h>

#include "format/record_text.h"

namespace glreel::cli {

void report_unsupported(const std::string& who, const std::vector<player::Unsupported>& features) {
  for (const player::Unsupported& each : features) {
    message(fmt::format("the {}{} skipped {}, first at call {} (frame {})", who,
                        who == kAnalysis ? "" : " back end", each.feature, each.call, each.frame));
  }
}

void report_remarks(const std::string& backend, const session::Report& report) {
  for (const player::Unsupported& each : report.adapted) {
    message(fmt::format("the {} back end used {}, first at call {} (frame {})", backend,
                        each.feature, each.call, each.frame));
  }
  std::uint64_t rejected = 0;
  for (const player::RejectedCalls& each : report.errors) rejected += each.count;
  if (rejected > 0) {
    const player::RejectedCalls& first = report.errors.front();
    message(
        fmt::format("GL rejected {}, first {} with {} at call {} (frame {}). --json lists them.",
                    counted(rejected, "call"), first.function->name, format::enum_text(first.error),
                    first.call, first.frame));
  }
  report_unsupported(backend, report.unsupported);
}

Json features_json(const std::vector<player::Unsupported>& features) {
  Json list = Json::array();
  for (const player::Unsupported& each : features) {
    list.push_back({{"feature", each.feature}, {"frame", each.frame}, {"call", each.call}});
  }
  return list;
}

Json errors_json(const std::vector<player::RejectedCalls>& errors) {
  Json list = Json::array();
  for (const player::RejectedCalls& each : errors) {
    list.push_back({{"call", each.call},
                    {"frame", each.frame},
                    {"function", each.function->name},
                    {"error", format::enum_text(each.error)},
                    {"count", each.count}});
  }
  return list;
}

}  // namespace glreel::cli
