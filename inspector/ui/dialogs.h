#pragma once

#include <functional>
#include <string>

#include "inspector/ui/workspace.h"

namespace glreel::ui {

// The help, and the two questions for a file name.
class Dialogs {
 public:
  // Carries out an Open or an Export. An Error is shown, and the question stays.
  using Action = std::function<void(Dialog, const std::string& path)>;

  void show(Dialog dialog, const std::string& path = "");
  bool is_showing() const { return dialog_ != Dialog::kNone; }
  void dismiss() { dialog_ = Dialog::kNone; }
  void draw(const Action& action);

 private:
  void draw_path_question(const Action& action);

  Dialog dialog_ = Dialog::kNone;
  bool is_new_ = false;
  char path_[4096] = {};
  std::string failure_;
};

void draw_help_panel();

}  // namespace glreel::ui
