#include "inspector/ui/save_frames_panel.h"

#include <fmt/core.h>

#include <sstream>
#include <utility>

#include "format/call_text.h"
#include "inspector/ui/widgets.h"
#include "inspector/ui/window.h"

namespace glreel::ui {

SaveFramesPanel::SaveFramesPanel(const Inspection& inspection)
    : trace_(inspection.path()),
      backend_(inspection.view().source == Source::kSoftware ? "software" : "auto") {
  std::to_string(inspection.frame_number()).copy(frames_, sizeof frames_ - 1);
  fmt::format("frame-{}.reel", frames_).copy(path_, sizeof path_ - 1);
}

void SaveFramesPanel::start() {
  failure_.clear();
  try {
    saver_.emplace(trace_, frames_, path_, backend_, Window::wake);
  } catch (const Error& error) {
    failure_ = format::printable(error.what());
  }
}

void SaveFramesPanel::draw_outcome() {
  if (!failure_.empty()) wrapped_text(failure_, kErrorColor);
  if (!saver_) return;
  if (is_saving()) return text("Replaying up to these frames, and checking the result…", kDimColor);
  std::istringstream lines(saver_->messages());
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("glreel: ")) line.erase(0, line.find(' ') + 1);
    wrapped_text(capitalized(format::printable(line)),
                 saver_->has_saved() ? kTextColor : kErrorColor);
  }
}

bool SaveFramesPanel::draw() {
  constexpr ImGuiInputTextFlags kFlags =
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll;
  heading("Save these frames", "as a small trace that replays on its own");
  ImGui::SetNextItemWidth(px(140));
  if (std::exchange(takes_focus_, false)) ImGui::SetKeyboardFocusHere();
  bool is_confirmed =
      ImGui::InputTextWithHint("##frames", "120-149", frames_, sizeof frames_, kFlags);
  tooltip("A frame, or a range such as 120-149");
  ImGui::SameLine();
  ImGui::SetNextItemWidth(px(380));
  is_confirmed |= ImGui::InputTextWithHint("##trace", "repro.reel", path_, sizeof path_, kFlags);
  draw_outcome();
  is_confirmed |= toggle_button("Save", true, "", !is_saving());
  if (is_confirmed && !is_saving()) start();
  ImGui::SameLine();
  return !ImGui::Button(saver_ && !is_saving() ? "Close" : "Cancel");
}

}  // namespace glreel::ui
