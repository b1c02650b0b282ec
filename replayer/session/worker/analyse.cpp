#include "replayer/session/worker/analyse.h"

#include "replayer/analysis/analyzer.h"
#include "replayer/analysis/lint/lint.h"

namespace glreel::session {

Analysis analyse_trace(const Analyse& question, format::TraceReader& reader,
                       Connection& connection) {
  constexpr std::size_t kBatchSteps = 20'000;
  analysis::Lint lint;
  Analysis batch;
  std::size_t steps = 0;
  const auto send_batch = [&] {
    if (question.with_findings_so_far) batch.findings = lint.findings();
    connection.send(batch);
    batch.frames.clear();
    steps = 0;
  };
  const auto on_frame = [&](const analysis::Frame& frame) {
    if (question.lints) lint.judge(frame);
    const bool is_wanted = question.frames.contains(frame.number);
    if (frame.overflowed && batch.unsupported.empty() && (is_wanted || question.lints)) {
      batch.unsupported.push_back(
          {"the rest of a frame with more targets or viewport changes than it keeps", frame.number,
           frame.steps.back().last_call + 1});
    }
    if (is_wanted) batch.frames.push_back({frame, lint.finding_count()});
    steps += is_wanted ? frame.steps.size() + 1 : 0;
    batch.done = frame.number + 1;
    // The first frame goes at once, so that there is something to show.
    if (connection.is_report_due() || steps > kBatchSteps || frame.number == 0) {
      send_batch();
      if (connection.is_cancelled()) throw Cancelled();
    }
    return question.lints || question.frames.next(frame.number + 1).has_value();
  };
  try {
    analysis::analyze(reader, on_frame);
  } catch (const Error&) {
    // What came before the damage is still worth showing.
    send_batch();
    throw;
  }
  batch.findings = lint.findings();
  return batch;
}

}  // namespace glreel::session
