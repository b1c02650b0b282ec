#pragma once

// Moving and resizing the selected viewport with the mouse.

#include <imgui.h>

#include <optional>

#include "inspector/report/overlay.h"

namespace glreel::ui {

struct ViewportDrag {
  analysis::Rect start;
  // Which edge is held on each axis: -1 for the left or bottom, 1 for the other. Neither is a move.
  int side_x = 0;
  int side_y = 0;

  ImGuiMouseCursor cursor() const;
  // After the mouse has come that far on the screen. Edges snap to those of the target.
  analysis::Rect dragged(ImVec2 distance, double zoom, const analysis::Rect& target) const;
};

// What a press at `mouse` would hold of a rectangle, if anything.
std::optional<ViewportDrag> grab_viewport(const analysis::Rect& rect,
                                          const report::Placement& placement, ImVec2 mouse);
void draw_handles(const report::Box& box);

}  // namespace glreel::ui
