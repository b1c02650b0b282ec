#include <fmt/core.h>

#include "format/call_text.h"
#include "inspector/ui/workspace.h"
#include "replayer/analysis/wording.h"

namespace glreel::ui {
namespace {

float button_width(const char* label) {
  return text_width(label) + 2 * ImGui::GetStyle().FramePadding.x;
}

void draw_source_choice(Inspection& inspection) {
  const View view = inspection.view();
  const auto choice = [&](const char* label, Source source, const char* help) {
    if (toggle_button(label, view == View{source}, help)) inspection.set_view({source});
    ImGui::SameLine(0, px(2));
  };
  choice("Native", Source::kNative, "Replay on this machine's GL driver (1)");
  choice("Software", Source::kSoftware,
         "Replay on glreel's rasterizer, where draws and edits show at once (2)");
  choice("Reference", Source::kReference,
         "What the program showed when it was recorded with --reference (3)");
  if (toggle_button("Difference", view.minus.has_value(), "Where two of them differ (4)"))
    ImGui::OpenPopup("pair");
  ImGui::SetNextWindowPos({ImGui::GetItemRectMin().x, ImGui::GetItemRectMax().y + px(4)});
  if (!ImGui::BeginPopup("pair")) return;
  const auto pair = [&](const char* label, const View& pairing) {
    if (ImGui::Selectable(label, view == pairing)) inspection.set_view(pairing);
  };
  pair("Native and software", {Source::kNative, Source::kSoftware});
  pair("Native and reference", {Source::kNative, Source::kReference});
  pair("Software and reference", {Source::kSoftware, Source::kReference});
  ImGui::EndPopup();
}

void draw_trace_name(const Inspection& inspection, float right) {
  const ImVec2 at = ImGui::GetCursorScreenPos() + ImVec2(0, ImGui::GetStyle().FramePadding.y);
  const std::string& path = inspection.path();
  const float end = draw_text(at, right, format::printable(path.substr(path.rfind('/') + 1)),
                              kTextColor, theme().bold);
  if (const std::optional<session::TraceFacts>& trace = inspection.frames().trace()) {
    draw_text({end + px(12), at.y}, right,
              fmt::format("{}  ·  {}  ·  {}{}", format::printable(trace->program),
                          analysis::plural(trace->summary.frames(), "frame"),
                          analysis::plural(trace->summary.calls, "call"),
                          trace->is_cut ? "  ·  cut short" : ""),
              kDimColor);
  }
}

}  // namespace

Dialog draw_toolbar(Workspace& workspace) {
  float controls = px(3 * 2 + 24 + 3 * 2);
  for (const char* label :
       {"Native", "Software", "Reference", "Difference", "Open", "Export", "Save frames", "Help"}) {
    controls += button_width(label);
  }
  const float left = ImGui::GetContentRegionMax().x - controls;
  draw_trace_name(workspace.inspection, left - px(16));
  ImGui::SetCursorPosX(left);
  draw_source_choice(workspace.inspection);
  Dialog dialog = Dialog::kNone;
  ImGui::SameLine(0, px(24));
  if (toggle_button("Open", false, "Open another trace (Ctrl+O), or drop one on this window"))
    dialog = Dialog::kOpen;
  ImGui::SameLine(0, px(2));
  if (toggle_button("Export", false, "Save the picture with its rectangles as a PNG (Ctrl+S)"))
    dialog = Dialog::kExport;
  ImGui::SameLine(0, px(2));
  if (toggle_button("Save frames", false, "Save these frames as a trace of their own (Ctrl+T)"))
    dialog = Dialog::kSaveFrames;
  ImGui::SameLine(0, px(2));
  if (toggle_button("Help", false, "Keyboard and mouse (F1)")) dialog = Dialog::kHelp;
  return dialog;
}

}  // namespace glreel::ui
