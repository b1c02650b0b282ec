#include "inspector/ui/session/workers.h"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <map>
#include <utility>

#include "format/open/any_trace.h"
#include "replayer/analysis/analyzer.h"
#include "replayer/analysis/lint/lint.h"

namespace glreel::ui {
namespace {

// Each window is compared with its own last frame.
class ChangeFinder {
 public:
  FrameMarks marks_of(const analysis::Frame& frame) {
    const analysis::Target& window = frame.targets[frame.window];
    const Seen now{window.bounds(), frame.layout_hash()};
    Seen& seen = windows_.try_emplace(window.drawable, now).first->second;
    const Seen before = std::exchange(seen, now);
    return {frame.first_call, frame.draws, before.size != now.size, before.layout != now.layout,
            frame.has_reference};
  }

 private:
  struct Seen {
    analysis::Rect size;
    std::uint64_t layout;
  };
  std::map<format::DrawableId, Seen> windows_;
};

}  // namespace

// Frames go in batches, because each one that arrives makes the window draw itself.
void serve_analysis(Channel& channel, const std::string& path) {
  using std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kBatchTime(150);
  constexpr std::size_t kBatchBytes = 4 << 20;
  format::TraceReader reader = format::open_any_trace(format::File::open(path)).reader();
  const format::Summary& summary = reader.summary();
  channel.send(MessageKind::kTrace, to_wire(TraceFacts{summary.frames(), summary.calls,
                                                       reader.is_cut(), reader.header().program}));
  analysis::Lint lint;
  ChangeFinder changes;
  steady_clock::time_point next_batch;
  const auto send_batch = [&] {
    next_batch = steady_clock::now() + kBatchTime;
    return channel.send(MessageKind::kFindings, to_wire(lint.findings()));
  };
  try {
    analysis::analyze(reader, [&](const analysis::Frame& frame) {
      lint.judge(frame);
      channel.queue(MessageKind::kFrame, to_wire(changes.marks_of(frame)) + to_wire(frame));
      return (steady_clock::now() < next_batch && channel.queued_bytes() < kBatchBytes) ||
             send_batch();
    });
  } catch (const Error&) {
    send_batch();
    throw;
  }
  send_batch();
  channel.send(MessageKind::kFinished);
}

void run_worker(const std::string& role, const std::string& path) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Channel channel(STDIN_FILENO);
  try {
    if (role == kAnalysisRole) return serve_analysis(channel, path);
    for (const Source source : {Source::kNative, Source::kSoftware, Source::kReference}) {
      if (role == kSourceNames[static_cast<int>(source)]) serve_pictures(channel, path, source);
    }
  } catch (const std::exception& error) {
    channel.send(MessageKind::kFailure, error.what());
  }
}

std::string death_text(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("ended with status {}", WEXITSTATUS(status));
  return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

}  // namespace glreel::ui
