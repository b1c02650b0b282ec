#include "inspector/ui/dialogs.h"

#include <utility>

#include "format/call_text.h"

namespace glreel::ui {

void Dialogs::show(Dialog dialog, const std::string& path) {
  dialog_ = dialog;
  is_new_ = true;
  failure_.clear();
  path_[path.copy(path_, sizeof path_ - 1)] = '\0';
}

void Dialogs::ask_for_frames(const Inspection& inspection) {
  show(Dialog::kSaveFrames);
  save_frames_.emplace(inspection);
}

void Dialogs::dismiss() {
  dialog_ = Dialog::kNone;
  save_frames_.reset();
}

void Dialogs::draw_path_question(const Action& action) {
  const bool opens = dialog_ == Dialog::kOpen;
  heading(opens ? "Open a trace" : "Export the picture and its rectangles");
  ImGui::SetNextItemWidth(px(520));
  if (std::exchange(is_new_, false)) ImGui::SetKeyboardFocusHere();
  bool is_confirmed = ImGui::InputTextWithHint(
      "##path", opens ? "path/to/game.reel" : "picture.png", path_, sizeof path_,
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  if (!failure_.empty()) wrapped_text(failure_, kErrorColor);
  is_confirmed |= toggle_button(opens ? "Open" : "Export", true, "");
  ImGui::SameLine();
  if (ImGui::Button("Cancel")) dismiss();
  if (!is_confirmed) return;
  try {
    action(dialog_, path_);
    dismiss();
  } catch (const Error& error) {
    failure_ = format::printable(error.what());
    is_new_ = true;
  }
}

void Dialogs::draw(const Action& action) {
  if (!is_showing()) return;
  // A window over everything else keeps the mouse from the panels, and needs no time to fade in.
  constexpr ImGuiWindowFlags kFlags = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove;
  const ImVec2 screen = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({0, 0});
  ImGui::SetNextWindowSize(screen);
  ImGui::PushStyleColor(ImGuiCol_WindowBg, IM_COL32(0, 0, 0, 150));
  ImGui::Begin("shade", nullptr, kFlags);
  if (ImGui::IsWindowHovered() && ImGui::IsMouseClicked(ImGuiMouseButton_Left) && !is_saving())
    dismiss();
  ImGui::End();
  ImGui::PopStyleColor();

  ImGui::SetNextWindowPos(screen * 0.5F, ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(20), px(16)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, px(6));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 1);
  ImGui::Begin(dialog_ == Dialog::kHelp ? "help" : "question", nullptr,
               kFlags | ImGuiWindowFlags_AlwaysAutoResize);
  if (dialog_ == Dialog::kHelp) {
    draw_help_panel();
    if (ImGui::Button("Close")) dismiss();
  } else if (save_frames_) {
    if (!save_frames_->draw()) dismiss();
  } else if (is_showing()) {
    draw_path_question(action);
  }
  ImGui::End();
  ImGui::PopStyleVar(3);
}

}  // namespace glreel::ui
