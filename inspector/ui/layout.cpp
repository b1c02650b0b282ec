#include "inspector/ui/layout.h"

#include <fmt/core.h>

namespace glreel::ui {
namespace {

// Panels leave a pixel between them, through which the canvas shows as a line.
template <typename Draw>
void panel(const char* name, ImVec2 from, ImVec2 to, Draw draw, ImGuiWindowFlags flags = 0) {
  ImGui::SetNextWindowPos(from);
  ImGui::SetNextWindowSize({std::max(to.x - from.x - 1, 1.0F), std::max(to.y - from.y - 1, 1.0F)});
  ImGui::Begin(name, nullptr,
               flags | ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoScrollWithMouse | ImGuiWindowFlags_NoBringToFrontOnFocus |
                   ImGuiWindowFlags_NoFocusOnAppearing);
  draw();
  ImGui::End();
}

// A strip of the current window, in its padding. Returns how far it has been dragged from `x`.
float splitter(float x) {
  const ImVec2 cursor = ImGui::GetCursorScreenPos();
  const ImVec2 corner = ImGui::GetWindowPos();
  ImGui::PushClipRect(corner, corner + ImGui::GetWindowSize(), false);
  ImGui::SetCursorScreenPos({x - px(6), corner.y});
  ImGui::InvisibleButton("splitter", {px(12), ImGui::GetWindowHeight()});
  ImGui::PopClipRect();
  ImGui::SetCursorScreenPos(cursor);
  if (ImGui::IsItemHovered() || ImGui::IsItemActive())
    ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
  return ImGui::IsItemActive() ? std::round(ImGui::GetMousePos().x - x) : 0;
}

void centred_text(const std::string& words, ImU32 color, ImFont* font = nullptr) {
  const float room = ImGui::GetWindowWidth();
  const float left = std::round((room - std::min(text_width(words, font), 0.7F * room)) / 2);
  ImGui::SetCursorPosX(left);
  ImGui::PushTextWrapPos(room - left + px(2));
  text(words, color, font);
  ImGui::PopTextWrapPos();
}

void draw_waiting(const Inspection& inspection) {
  const FrameStore& frames = inspection.frames();
  ImGui::SetCursorPosY(ImGui::GetWindowHeight() / 2 - px(20));
  if (!frames.is_running()) return centred_text("This trace has no frames.", kDimColor);
  centred_text(fmt::format("Analysing frame {}…", frames.marks().size()), kDimColor);
}

void draw_tabs(Workspace& workspace) {
  if (toggle_button("Calls", workspace.tab == Tab::kCalls, "The frame's calls (C)"))
    workspace.tab = Tab::kCalls;
  ImGui::SameLine(0, px(2));
  if (toggle_button("State", workspace.tab == Tab::kState,
                    "All viewports, scissor boxes and depth ranges (S)")) {
    workspace.tab = Tab::kState;
  }
  if (workspace.inspection.frame() == nullptr) return;
  if (workspace.tab == Tab::kState) return draw_state_panel(workspace);
  ImGui::SameLine();
  workspace.calls_panel.draw(workspace.inspection);
}

}  // namespace

void Layout::draw_left_column(Workspace& workspace, float top, float bottom) {
  const float fix = bottom - px(140);
  const float list =
      top + std::round(std::min(targets_height(workspace.inspection), 0.5F * (fix - top)));
  const float width = left_width_;
  const auto part = [&](const char* name, float from, float to, void (*draw)(Workspace&)) {
    panel(name, {0, from}, {width, to}, [&] {
      left_width_ += splitter(width);
      if (workspace.inspection.frame() != nullptr) draw(workspace);
    });
  };
  part("targets", top, list, draw_targets_panel);
  part("viewports", list, fix, draw_viewports_panel);
  part("fix", fix, bottom, draw_fix_panel);
}

void Layout::draw_right_column(Workspace& workspace, float top, float bottom) {
  const float right = ImGui::GetIO().DisplaySize.x + 1;
  const float left = right - right_width_;
  const float wanted = findings_height(workspace.inspection, right_width_ - 1);
  const float tabs = top + std::ceil(std::min(wanted, 0.45F * (bottom - top)));
  panel("findings", {left, top}, {right, tabs}, [&] {
    right_width_ -= splitter(left);
    draw_findings_panel(workspace);
  });
  panel("tabs", {left, tabs}, {right, bottom}, [&] {
    right_width_ -= splitter(left);
    draw_tabs(workspace);
  });
}

Dialog Layout::draw(Workspace& workspace) {
  const ImVec2 screen = ImGui::GetIO().DisplaySize + ImVec2(1, 1);
  if (left_width_ == 0) {
    left_width_ = std::clamp(std::round(0.16F * screen.x), px(228), px(290));
    right_width_ = std::clamp(std::round(0.28F * screen.x), px(384), px(560));
  }
  left_width_ = std::max(px(200), std::min(left_width_, std::round(0.3F * screen.x)));
  right_width_ = std::max(px(340), std::min(right_width_, screen.x - left_width_ - px(380)));
  const float top = ImGui::GetFrameHeight() + 2 * ImGui::GetStyle().WindowPadding.y + 1;
  const float bottom = screen.y - px(96);
  const float left = left_width_;
  const float right = screen.x - right_width_;

  Dialog dialog = Dialog::kNone;
  Inspection& inspection = workspace.inspection;
  panel("toolbar", {0, 0}, {screen.x, top}, [&] { dialog = draw_toolbar(workspace); });
  panel("timeline", {0, bottom}, screen, [&] { draw_timeline_panel(inspection); });
  draw_right_column(workspace, top, bottom);
  draw_left_column(workspace, top, bottom);
  const auto draw_frame = [&] {
    if (inspection.frame() == nullptr) return draw_waiting(inspection);
    workspace.frame_panel.draw(inspection, workspace.textures);
  };
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
  panel(
      "frame", {left, top}, {right, bottom},
      [&] {
        ImGui::PopStyleVar();
        draw_frame();
      },
      ImGuiWindowFlags_NoBackground);
  return dialog;
}

Dialog Layout::draw_welcome(const std::string& failure) {
  Dialog dialog = Dialog::kNone;
  panel("welcome", {0, 0}, ImGui::GetIO().DisplaySize + ImVec2(1, 1), [&] {
    ImGui::SetCursorPosY(ImGui::GetWindowHeight() / 2 - px(70));
    if (!failure.empty()) centred_text(failure, kErrorColor);
    centred_text("Drop a trace on this window", kTextColor, theme().bold);
    centred_text("To record one:  glreel record -o game.reel -- ./game", kDimColor);
    ImGui::Spacing();
    ImGui::SetCursorPosX(std::round(ImGui::GetWindowWidth() / 2 - px(70)));
    if (ImGui::Button("Open a trace…", {px(140), 0})) dialog = Dialog::kOpen;
  });
  return dialog;
}

}  // namespace glreel::ui
