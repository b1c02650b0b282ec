#include "replayer/check/suite.h"

#include <fmt/core.h>

#include <cstring>

#include "replayer/check/child_pool.h"
#include "replayer/process/crash_report.h"

namespace glreel::check {
namespace {

constexpr int kCrashed = 70;

Result plain_result(const Entry& entry, const Judging& judging, Status status,
                    std::string message) {
  return {.name = entry.name,
          .device = judging.device,
          .status = status,
          .expected_checksum = entry.checksum,
          .messages = {std::move(message)}};
}

int judge_in_child(const Entry& entry, const Judging& judging, format::File& output) {
  process::report_crashes(output.descriptor(), "", kCrashed);
  process::watch_memory();
  Result result;
  try {
    result = judge(entry, judging);
  } catch (const std::exception& error) {
    result = plain_result(entry, judging, Status::kError, error.what());
  }
  output.append(results_json({result}));
  return 0;
}

Result result_of(const ChildPool::Outcome& outcome, const Entry& entry, const Judging& judging) {
  if (!outcome.error.empty()) return plain_result(entry, judging, Status::kError, outcome.error);
  if (outcome.signal == 0 && outcome.exit_code == 0)
    return parse_results(outcome.output, "a result").at(0);
  std::string message = fmt::format("the replay ended with status {}", outcome.exit_code);
  if (outcome.exit_code == kCrashed) message = outcome.output.substr(0, outcome.output.find('\n'));
  if (outcome.signal != 0) message = fmt::format("the replay died: {}", strsignal(outcome.signal));
  if (outcome.timed_out) {
    message =
        fmt::format("the replay was stopped at its time limit, after {:.3g} s", outcome.seconds);
  }
  return plain_result(entry, judging, Status::kFailed, message);
}

}  // namespace

std::vector<Result> run_suite(const std::vector<Entry>& entries, const Judging& judging,
                              const SuiteOptions& options) {
  std::vector<Result> results(entries.size());
  ChildPool pool;
  const auto finish_one = [&] {
    const std::optional<ChildPool::Outcome> ended = pool.wait_unless(options.stop);
    if (!ended) return false;
    const ChildPool::Outcome& outcome = *ended;
    Result& result = results[outcome.job] = result_of(outcome, entries[outcome.job], judging);
    result.seconds = outcome.seconds;
    options.on_result(result);
    return true;
  };
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry& entry = entries[i];
    if (!entry.skip_reason.empty()) {
      results[i] = plain_result(entry, judging, Status::kSkipped, entry.skip_reason);
      options.on_result(results[i]);
      continue;
    }
    if (pool.running() == options.jobs && !finish_one()) break;
    pool.start(i, entry.time_limit.value_or(options.time_limit),
               [&](format::File& output) { return judge_in_child(entry, judging, output); });
  }
  while (pool.running() > 0 && finish_one()) continue;
  std::erase_if(results, [](const Result& each) { return each.name.empty(); });
  return results;
}

}  // namespace glreel::check
