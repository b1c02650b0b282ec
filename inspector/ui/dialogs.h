#pragma once

#include <functional>
#include <string>

#include "inspector/ui/save_frames_panel.h"
#include "inspector/ui/workspace.h"

namespace glreel::ui {

// The help, and the questions for a file name.
class Dialogs {
 public:
  // Carries out an Open or an Export. An Error is shown, and the question stays.
  using Action = std::function<void(Dialog, const std::string& path)>;

  void show(Dialog dialog, const std::string& path = "");
  bool is_showing() const { return dialog_ != Dialog::kNone; }
  void ask_for_frames(const Inspection& inspection);
  bool is_saving() const { return save_frames_ && save_frames_->is_saving(); }
  void dismiss();
  void draw(const Action& action);

 private:
  void draw_path_question(const Action& action);

  Dialog dialog_ = Dialog::kNone;
  bool is_new_ = false;
  char path_[4096] = {};
  std::string failure_;
  std::optional<SaveFramesPanel> save_frames_;
};

void draw_help_panel();

}  // namespace glreel::ui
