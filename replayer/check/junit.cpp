#include <fmt/core.h>

#include <algorithm>

#include "format/call_text.h"
#include "replayer/check/report.h"

namespace glreel::check {

std::string junit_xml(const std::vector<Result>& results) {
  using format::markup_text;
  std::string cases;
  double seconds = 0;
  for (const Result& result : results) {
    seconds += result.seconds;
    cases += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}">)",
                         markup_text(result.device), markup_text(result.name), result.seconds);
    if (result.status >= Status::kSkipped) {
      const char* element = result.status == Status::kError ? "error" : "failure";
      std::string details;
      for (const std::string& message : result.messages) details += markup_text(message) + "\n";
      cases +=
          fmt::format(R"(<{0} message="{1}">{2}</{0}>)", result.is_good() ? "skipped" : element,
                      details.substr(0, details.find('\n')), details);
    }
    cases += "</testcase>\n";
  }
  const auto count = [&](Status status) {
    return std::ranges::count(results, status, &Result::status);
  };
  const std::string totals = fmt::format(
      R"(name="glreel" tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")",
      results.size(), count(Status::kFailed) + count(Status::kUnsupported), count(Status::kError),
      count(Status::kSkipped), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0}>\n{1}  </testsuite>\n</testsuites>\n",
      totals, cases);
}

}  // namespace glreel::check
