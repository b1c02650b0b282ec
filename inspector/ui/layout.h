#pragma once

#include <string>

#include "inspector/ui/workspace.h"

namespace glreel::ui {

// Places the panels in the window. The borders of the side columns can be dragged.
class Layout {
 public:
  // Returns a dialog that the user asked for.
  Dialog draw(Workspace& workspace);
  // In place of the panels, when there is no trace or it could not be read.
  static Dialog draw_welcome(const std::string& failure);

 private:
  void draw_left_column(Workspace& workspace, float top, float bottom);
  void draw_right_column(Workspace& workspace, float top, float bottom);

  float left_width_ = 0;  // 0 until the first drawing.
  float right_width_ = 0;
};

}  // namespace glreel::ui
