#include <utility>

#include "inspector/ui/workspace.h"

namespace glreel::ui {
namespace {

bool number_field(const char* label, double& value, double lowest, bool takes_focus = false) {
  constexpr double kLargest = 32767;
  const float width = (ImGui::GetWindowContentRegionMax().x - ImGui::GetWindowContentRegionMin().x -
                       ImGui::GetStyle().ItemSpacing.x) /
                      2;
  const float start = ImGui::GetCursorPosX();
  ImGui::AlignTextToFramePadding();
  text(label, kDimColor);
  ImGui::SameLine(start + px(18));
  ImGui::SetNextItemWidth(width - px(18));
  if (takes_focus) ImGui::SetKeyboardFocusHere();
  ImGui::PushID(label);
  const bool is_changed =
      ImGui::InputDouble("", &value, 0, 0, "%.7g", ImGuiInputTextFlags_AutoSelectAll);
  ImGui::PopID();
  value = std::min(kLargest, std::max(lowest, value));
  return is_changed;
}

}  // namespace

void draw_fix_panel(Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const analysis::Frame& frame = *inspection.frame();
  const bool takes_focus = std::exchange(workspace.focuses_fix, false);
  const int selected = inspection.viewport();
  heading("Try a fix", selected >= 0 ? "viewport " + report::viewport_name(selected) : "");
  if (selected < 0) {
    wrapped_text("Select a viewport, then drag it or type new values. The trace is not changed.",
                 kDimColor);
  } else {
    const analysis::Viewport& viewport = frame.viewports[selected];
    analysis::Rect rect = viewport.rect();
    bool is_changed = number_field("x", rect.x, -32768, takes_focus);
    ImGui::SameLine();
    is_changed |= number_field("y", rect.y, -32768);
    is_changed |= number_field("w", rect.width, 0);
    ImGui::SameLine();
    is_changed |= number_field("h", rect.height, 0);
    // glViewport takes whole numbers.
    for (double* value : {&rect.x, &rect.y, &rect.width, &rect.height}) {
      if (!viewport.state.set_by_index) *value = std::round(*value);
    }
    if (toggle_button("Fill target", false, "Make the viewport the whole of its target")) {
      rect = frame.targets[viewport.target].bounds();
      is_changed = true;
    }
    if (is_changed) inspection.edit_viewport(rect);
    ImGui::SameLine();
  }
  const bool has_edits = inspection.has_edits();
  if ((selected >= 0 || has_edits) &&
      toggle_button("Undo edits", false, "Back to the recording (U)", has_edits)) {
    inspection.undo_edits();
  }
}

}  // namespace glreel::ui
