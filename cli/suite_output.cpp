#include "cli/suite_output.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/console.h"
#include "format/base/file.h"
#include "format/call_text.h"
#include "replayer/check/report.h"

namespace glreel::cli {

void SuiteOutput::declare(Options& options) {
  options.text({"--junit", "XML", "Write the results as JUnit XML"}, junit_path);
  options.text({"--report", "DIR", "Write index.html, its pictures and results.json here"},
               report_folder);
  options.json(json);
}

void SuiteOutput::prepare() const {
  const auto try_writing = [](const std::string& path) {
    format::create_folder(std::filesystem::absolute(path).parent_path());
    const format::Draft draft(path);
  };
  if (!report_folder.empty()) try_writing(report_folder + "/index.html");
  if (!junit_path.empty()) try_writing(junit_path);
}

void SuiteOutput::show(const check::Result& result) const {
  if (json) return;
  print_line(fmt::format("{:<12}{} ({:.2f} s)", status_name(result.status),
                         format::printable(result.name), result.seconds));
  for (const std::string& line : result.messages)
    print_line(fmt::format("{:14}{}", "", format::printable(line)));
  flush_results();
}

int SuiteOutput::finish(const std::vector<check::Result>& results) const {
  if (!junit_path.empty()) format::write_file(junit_path, check::junit_xml(results));
  if (!report_folder.empty()) check::write_report(report_folder, results);
  print_line(json ? check::results_json(results) : check::totals_text(results));
  const auto any = [&](check::Status status) {
    return std::ranges::count(results, status, &check::Result::status) > 0;
  };
  if (any(check::Status::kUnsupported)) return kUnsupported;
  if (any(check::Status::kFailed)) return kMismatch;
  return any(check::Status::kError) ? kFailure : kSuccess;
}

}  // namespace glreel::cli
