#pragma once

#include <optional>

#include "inspector/ui/caches/frame_saver.h"
#include "inspector/ui/caches/inspection.h"

namespace glreel::ui {

// Asks which frames to save as a trace of their own, and shows how that went.
class SaveFramesPanel {
 public:
  explicit SaveFramesPanel(const Inspection& inspection);

  // False once it should close.
  bool draw();
  bool is_saving() const { return saver_ && saver_->is_running(); }

 private:
  void start();
  void draw_outcome();

  std::string trace_;
  std::string backend_;
  char frames_[64] = {};
  char path_[4096] = {};
  bool takes_focus_ = true;
  std::optional<FrameSaver> saver_;
  std::string failure_;
};

}  // namespace glreel::ui
