#pragma once

#include <memory>
#include <optional>

#include "inspector/ui/session/spill_file.h"
#include "inspector/ui/session/worker_process.h"

namespace glreel::ui {

// The analysis of a trace, as far as it has come.
class FrameStore {
 public:
  FrameStore(const std::string& path, Wake wake);

  // Takes in what has arrived.
  void update();

  const std::optional<TraceFacts>& trace() const { return trace_; }
  const std::vector<FrameMarks>& marks() const { return marks_; }  // One for each frame so far.
  analysis::Frame load(std::uint64_t frame) const;
  // The frame of a call, among those so far.
  std::uint64_t frame_of(std::uint64_t call) const;
  const std::vector<analysis::Finding>& findings() const { return findings_; }

  bool is_running() const { return worker_ != nullptr; }
  const std::string& failure() const { return failure_; }  // Empty unless it ended early.

 private:
  std::unique_ptr<WorkerProcess> worker_;
  std::optional<TraceFacts> trace_;
  std::vector<FrameMarks> marks_;
  std::vector<SpillFile::Place> places_;
  SpillFile spill_;
  std::vector<analysis::Finding> findings_;
  std::string failure_;
};

}  // namespace glreel::ui
