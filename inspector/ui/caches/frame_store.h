#pragma once

#include <map>
#include <optional>

#include "inspector/ui/caches/session_thread.h"
#include "inspector/ui/caches/spill_file.h"

namespace glreel::ui {

// What the timeline shows of a frame.
struct FrameMarks {
  std::uint64_t first_call = 0;
  std::uint64_t draws = 0;
  bool is_resized = false;
  bool has_new_layout = false;
  bool has_reference = false;
};

// The analysis of a trace, as far as it has come.
class FrameStore {
 public:
  FrameStore(const std::string& path, Wake wake);

  // Takes in what has arrived.
  void update();

  const std::optional<session::TraceFacts>& trace() const { return trace_; }
  const std::vector<FrameMarks>& marks() const { return marks_; }  // One for each frame so far.
  analysis::Frame load(std::uint64_t number) const;
  // The frame of a call, among those so far.
  std::uint64_t frame_of(std::uint64_t call) const;
  const std::vector<analysis::Finding>& findings() const { return findings_; }

  bool is_running() const { return thread_.has_value(); }
  const std::string& failure() const { return failure_; }  // Empty unless it ended early.

 private:
  struct Stored {
    analysis::FrameFacts facts;
    SpillFile::Place targets;
    SpillFile::Place steps;
    SpillFile::Place states;
    SpillFile::Place viewports;
  };
  struct Window {
    analysis::Rect size;
    std::uint64_t layout;
  };

  void add(const analysis::Frame& frame);

  std::optional<session::TraceFacts> trace_;
  std::vector<FrameMarks> marks_;
  std::vector<Stored> stored_;
  std::map<format::DrawableId, Window> windows_;  // Each as in its own last frame.
  SpillFile spill_;
  std::vector<analysis::Finding> findings_;
  std::string failure_;
  bool has_ended_ = false;
  std::optional<SessionThread> thread_;
};

}  // namespace glreel::ui
