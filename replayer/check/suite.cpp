#include "replayer/check/suite.h"

#include <fmt/core.h>

#include <atomic>
#include <future>
#include <mutex>

namespace glreel::check {
namespace {

Result plain_result(const Entry& entry, const Judging& judging, Status status,
                    std::string message) {
  return {.name = entry.name,
          .device = judging.device,
          .status = status,
          .expected_checksum = entry.checksum,
          .messages = {std::move(message)}};
}

// None if it was stopped.
std::optional<Result> judge_in_time(const Entry& entry, const Judging& judging,
                                    const SuiteOptions& options,
                                    const std::function<bool()>& is_stopped) {
  if (!entry.skip_reason.empty())
    return plain_result(entry, judging, Status::kSkipped, entry.skip_reason);
  const auto start = std::chrono::steady_clock::now();
  const auto seconds = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  Result result;
  try {
    result = judge(
        entry, judging,
        process::Patience::for_seconds(entry.time_limit.value_or(options.time_limit), is_stopped));
  } catch (const process::Stopped&) {
    return {};
  } catch (const process::TimedOut&) {
    result = plain_result(
        entry, judging, Status::kFailed,
        fmt::format("the replay was stopped at its time limit, after {:.3g} s", seconds()));
  } catch (const session::WorkerLost& error) {
    result = plain_result(entry, judging, Status::kFailed, error.what());
  } catch (const std::exception& error) {
    result = plain_result(entry, judging, Status::kError, error.what());
  }
  result.seconds = seconds();
  return result;
}

}  // namespace

std::vector<Result> run_suite(const std::vector<Entry>& entries, const Judging& judging,
                              const SuiteOptions& options) {
  std::vector<Result> results(entries.size());
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> has_thrown = false;
  std::mutex showing;
  const auto is_stopped = [&] {
    return has_thrown || (options.stop != nullptr && *options.stop != 0);
  };
  const auto take_entries = [&] {
    for (std::size_t i = 0; !is_stopped() && (i = next++) < entries.size();) {
      std::optional<Result> result = judge_in_time(entries[i], judging, options, is_stopped);
      if (!result) return;
      const std::lock_guard lock(showing);
      try {
        options.on_result(results[i] = std::move(*result));
      } catch (...) {
        has_thrown = true;
        throw;
      }
    }
  };
  std::vector<std::future<void>> jobs(std::min(options.jobs, entries.size()));
  for (std::future<void>& job : jobs) job = std::async(std::launch::async, take_entries);
  for (std::future<void>& job : jobs) job.get();
  std::erase_if(results, [](const Result& each) { return each.name.empty(); });
  return results;
}

}  // namespace glreel::check
