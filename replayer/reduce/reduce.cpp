#include "replayer/reduce/reduce.h"

#include <fmt/core.h>

#include <atomic>
#include <future>
#include <limits>

#include "replayer/session/session.h"
#include "replayer/trim/pieces.h"

namespace glreel::reduce {
namespace {

using trim::Cut;
using trim::Grain;

struct Outcome {
  format::Summary candidate;
  double seconds = 0;
  bool timed_out = false;
  std::optional<std::string> failure;  // Why the test did not pass.
};

class Reducer {
 public:
  Reducer(std::string input, std::string output, const ReduceOptions& options)
      : best_path_(std::move(input)),
        output_(std::move(output)),
        options_(options),
        cutters_(options.jobs) {}

  Status run() {
    // It throws at once for a file that will not do.
    static_cast<void>(format::Draft{output_});
    try {
      try_original();
      // Leaving one thing out may free another, so go round until a round gains nothing.
      for (std::uint64_t before = UINT64_MAX; successes_ != before;) {
        before = successes_;
        for (const Grain grain : {Grain::kReferenceImages, Grain::kFrames, Grain::kPasses,
                                  Grain::kDraws, Grain::kObjects, Grain::kCalls, Grain::kRecords}) {
          remove(grain);
        }
      }
      constexpr int kFinalLevel = 12;
      format::Draft smaller(output_);
      status_.best = write_without(0, {}, {}, smaller.path(), kFinalLevel);
      smaller.commit();
    } catch (const process::Stopped&) {
      if (successes_ == 0) throw Error("interrupted before the original had been tested");
    }
    return status_;
  }

 private:
  std::string candidate_path(std::size_t job) const {
    return fmt::format("{}/candidate-{}.reel", folder_.path(), job);
  }

  bool is_stopped() const {
    return is_round_over_ || (options_.stop != nullptr && *options_.stop != 0);
  }

  // Each job has a session on the best trace so far.
  session::Session& cutter(std::size_t job) {
    if (!cutters_[job])
      cutters_[job].emplace(
          best_path_, session::SessionOptions{.patience = {{}, [this] { return is_stopped(); }}});
    return *cutters_[job];
  }

  format::Summary write_without(std::size_t job, Grain grain, Cut cut, const std::string& path,
                                int level) {
    const format::File file = format::File::create(path);
    return cutter(job)
        .cut_pieces({static_cast<std::uint32_t>(grain), cut.begin, cut.end, level}, &file)
        .summary;
  }

  Outcome try_cut(std::size_t job, Grain grain, Cut cut) {
    Outcome outcome{write_without(job, grain, cut, candidate_path(job), 1)};
    // The test gets a copy, in case it changes or removes its input.
    const std::string tested = fmt::format("{}/test-{}.reel", folder_.path(), job);
    format::copy_file(candidate_path(job), tested);
    const auto start = std::chrono::steady_clock::now();
    try {
      options_.test(tested,
                    process::Patience::for_seconds(time_limit_, [this] { return is_stopped(); }));
    } catch (const process::Stopped&) {
      throw;
    } catch (const process::TimedOut&) {
      outcome.timed_out = true;
      outcome.failure = fmt::format("it took over {} s", time_limit_);
    } catch (const Error& error) {
      outcome.failure = error.what();
    }
    outcome.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return outcome;
  }

  void count(const Outcome& outcome) {
    ++status_.tests;
    status_.timed_out += outcome.timed_out ? 1 : 0;
    if (options_.on_progress) options_.on_progress(status_);
  }

  void adopt(std::size_t job, const Outcome& outcome) {
    format::Draft draft(output_);
    format::copy_file(candidate_path(job), draft.path());
    draft.commit();
    best_path_ = output_;
    for (std::optional<session::Session>& each : cutters_) each.reset();
    status_.best = outcome.candidate;
    ++successes_;
  }

  void try_original() {
    if (options_.time_limit > 0) time_limit_ = options_.time_limit;
    const Outcome outcome = try_cut(0, {}, {});
    count(outcome);
    if (outcome.failure) {
      throw Error(
          fmt::format("the test fails on {} itself ({}). It must pass while the fault is there.",
                      best_path_, *outcome.failure));
    }
    if (options_.time_limit <= 0) time_limit_ = std::max(10.0, 10 * outcome.seconds);
    adopt(0, outcome);
  }

  // Adopts the first of the cuts that passes, so that the result does not depend on the number of
  // jobs.
  std::optional<std::size_t> adopt_first_passing(Grain grain, const std::vector<Cut>& cuts) {
    std::vector<std::future<Outcome>> jobs;
    jobs.reserve(cuts.size());
    for (std::size_t job = 0; job < cuts.size(); ++job)
      jobs.push_back(
          std::async(std::launch::async, &Reducer::try_cut, this, job, grain, cuts[job]));
    for (std::size_t job = 0; job < cuts.size(); ++job) {
      const Outcome outcome = jobs[job].get();
      count(outcome);
      if (outcome.failure) continue;
      is_round_over_ = true;
      jobs.clear();
      adopt(job, outcome);
      is_round_over_ = false;
      return job;
    }
    return {};
  }

  std::uint32_t count_pieces(Grain grain) {
    return cutter(0).cut_pieces({static_cast<std::uint32_t>(grain)}, nullptr).pieces;
  }

  // Leaves out runs of pieces, from the end of the trace back, halving their length each time.
  void remove(Grain grain) {
    status_.removing = name_of(grain);
    std::uint32_t pieces = count_pieces(grain);
    // While a trace is large, fine cuts of a coarse grain cost many slow tests and gain little.
    constexpr std::uint32_t kMostCuts = 64;
    const bool is_last = grain >= Grain::kCalls;
    for (std::uint32_t length = pieces; length > 0;
         length = length / 2 + (length > 2 ? length % 2 : 0)) {
      if (!is_last && pieces / length > kMostCuts) break;
      for (std::uint32_t end = pieces; end > 0;) {
        std::vector<Cut> cuts;
        for (; end > 0 && cuts.size() < options_.jobs; end = cuts.back().begin) {
          cuts.push_back({end - std::min(end, length), end});
        }
        const std::optional<std::size_t> passed = adopt_first_passing(grain, cuts);
        if (!passed) continue;
        pieces = count_pieces(grain);
        end = std::min(cuts[*passed].begin, pieces);
      }
    }
  }

  std::string best_path_;
  std::string output_;
  const ReduceOptions& options_;
  std::atomic<bool> is_round_over_ = false;
  std::vector<std::optional<session::Session>> cutters_;
  format::TemporaryFolder folder_;
  double time_limit_ = std::numeric_limits<double>::infinity();
  std::uint64_t successes_ = 0;
  Status status_;
};

}  // namespace

Status reduce(const std::string& input, const std::string& output, const ReduceOptions& options) {
  return Reducer(input, output, options).run();
}

}  // namespace glreel::reduce
