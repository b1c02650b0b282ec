#include "replayer/reduce/reduce.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <limits>
#include <map>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/open/any_trace.h"
#include "format/trace_writer.h"
#include "replayer/check/child_pool.h"
#include "replayer/process/crash_report.h"
#include "replayer/trim/pieces.h"

namespace glreel::reduce {
namespace {

using check::ChildPool;
using trim::Grain;
using trim::Pieces;

struct Interrupted {};

// A run of pieces to leave out.
struct Cut {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

void write_without(const std::string& from, const Pieces& pieces, Cut cut, const std::string& to,
                   int level) {
  format::TraceReader reader = format::open_any_trace(format::File::open(from)).reader();
  format::TraceWriter writer(to, reader.header(), {level});
  for (std::size_t i = 0; const format::Event* event = reader.next(); ++i) {
    const std::uint32_t piece = i < pieces.of_event.size() ? pieces.of_event[i] : Pieces::kKept;
    if (piece < cut.begin || piece >= cut.end) writer.write(*event);
  }
  if (!writer.summary().end) writer.write(format::End{format::EndReason::kDataLost, 0});
  writer.finish();
}

class Reducer {
 public:
  Reducer(std::string output, const ReduceOptions& options)
      : output_(std::move(output)), options_(options) {}

  Status run(const std::string& input) {
    // Both throw at once for a file that will not do.
    status_.best = format::open_any_trace(format::File::open(input)).reader().summary();
    static_cast<void>(format::Draft{output_});
    try {
      try_original(input);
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
      write_without(output_, {}, {}, smaller.path(), kFinalLevel);
      smaller.commit();
      status_.best = format::TraceReader(output_).summary();
    } catch (const Interrupted&) {
      if (successes_ == 0) throw Error("interrupted before the original had been tested");
    }
    return status_;
  }

 private:
  std::string candidate_path(std::size_t job) const {
    return fmt::format("{}/candidate-{}.reel", folder_.path(), job);
  }

  void start(ChildPool& pool, const std::string& from, const Pieces& pieces, std::size_t job,
             Cut cut) const {
    pool.start(job, time_limit_, [&](format::File& output) {
      std::signal(SIGINT, SIG_DFL);
      std::signal(SIGTERM, SIG_DFL);
      dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
      dup2(output.descriptor(), STDOUT_FILENO);
      dup2(output.descriptor(), STDERR_FILENO);
      process::watch_memory();
      write_without(from, pieces, cut, candidate_path(job), 1);
      // The test gets a copy, in case it changes or removes its input.
      const std::string tested = fmt::format("{}/test-{}.reel", folder_.path(), job);
      format::copy_file(candidate_path(job), tested);
      try {
        return options_.test(tested);
      } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return EXIT_FAILURE;
      }
    });
  }

  ChildPool::Outcome wait(ChildPool& pool) {
    std::optional<ChildPool::Outcome> outcome = pool.wait_unless(options_.stop);
    if (!outcome) throw Interrupted();
    if (!outcome->error.empty()) throw Error(outcome->error);
    ++status_.tests;
    status_.timed_out += outcome->timed_out ? 1 : 0;
    if (options_.on_progress) options_.on_progress(status_);
    return *outcome;
  }

  static bool has_passed(const ChildPool::Outcome& outcome) {
    return !outcome.timed_out && outcome.signal == 0 && outcome.exit_code == 0;
  }

  void adopt(std::size_t job) {
    format::Draft draft(output_);
    format::copy_file(candidate_path(job), draft.path());
    draft.commit();
    status_.best = format::TraceReader(output_).summary();
    ++successes_;
  }

  void try_original(const std::string& input) {
    if (options_.time_limit > 0) time_limit_ = options_.time_limit;
    ChildPool pool;
    start(pool, input, {}, 0, {});
    const ChildPool::Outcome outcome = wait(pool);
    if (!has_passed(outcome)) {
      std::string said = outcome.output.substr(0, outcome.output.find_last_not_of('\n') + 1);
      said = said.substr(said.rfind('\n') + 1, 300);
      const std::string how = outcome.timed_out ? fmt::format("it took over {} s", time_limit_)
                              : outcome.signal != 0
                                  ? fmt::format("signal {}", outcome.signal)
                                  : fmt::format("exit code {}", outcome.exit_code);
      throw Error(fmt::format(
          "the test fails on {} itself ({}{}{}). It must pass while the fault is there.", input,
          how, said.empty() ? "" : ": ", said));
    }
    if (options_.time_limit <= 0) time_limit_ = std::max(10.0, 10 * outcome.seconds);
    adopt(0);
  }

  // The first of the cuts that passes, so that the result does not depend on the number of jobs.
  std::optional<std::size_t> first_passing(const Pieces& pieces, const std::vector<Cut>& cuts) {
    ChildPool pool;
    for (std::size_t job = 0; job < cuts.size(); ++job)
      start(pool, output_, pieces, job, cuts[job]);
    std::map<std::size_t, bool> passed;
    for (std::size_t job = 0; job < cuts.size(); ++job) {
      while (!passed.contains(job)) {
        const ChildPool::Outcome outcome = wait(pool);
        passed[outcome.job] = has_passed(outcome);
      }
      if (passed[job]) return job;
    }
    return {};
  }

  Pieces cut_best(Grain grain) const {
    format::TraceReader reader =
        format::open_any_trace(format::File::open(output_)).reader({.load_large_data = false});
    return cut_into_pieces(reader, grain);
  }

  // Leaves out runs of pieces, from the end of the trace back, halving their length each time.
  void remove(Grain grain) {
    status_.removing = name_of(grain);
    Pieces pieces = cut_best(grain);
    // While a trace is large, fine cuts of a coarse grain cost many slow tests and gain little.
    constexpr std::uint32_t kMostCuts = 64;
    const bool is_last = grain >= Grain::kCalls;
    for (std::uint32_t length = pieces.count; length > 0;
         length = length / 2 + (length > 2 ? length % 2 : 0)) {
      if (!is_last && pieces.count / length > kMostCuts) break;
      for (std::uint32_t end = pieces.count; end > 0;) {
        std::vector<Cut> cuts;
        for (; end > 0 && cuts.size() < options_.jobs; end = cuts.back().begin) {
          cuts.push_back({end - std::min(end, length), end});
        }
        const std::optional<std::size_t> passed = first_passing(pieces, cuts);
        if (!passed) continue;
        adopt(*passed);
        pieces = cut_best(grain);
        end = std::min(cuts[*passed].begin, pieces.count);
      }
    }
  }

  std::string output_;
  const ReduceOptions& options_;
  format::TemporaryFolder folder_;
  double time_limit_ = std::numeric_limits<double>::infinity();
  std::uint64_t successes_ = 0;
  Status status_;
};

}  // namespace

Status reduce(const std::string& input, const std::string& output, const ReduceOptions& options) {
  return Reducer(output, options).run(input);
}

}  // namespace glreel::reduce
