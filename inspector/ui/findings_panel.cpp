#include <fmt/core.h>

#include "format/call_text.h"
#include "inspector/ui/workspace.h"

namespace glreel::ui {
namespace {

constexpr float kCardPadding = 8;

float paragraph_height(const std::string& words, float width) {
  return ImGui::CalcTextSize(words.c_str(), nullptr, false, width).y;
}

float card_height(const analysis::Finding& finding, float width) {
  const float room = width - 2 * px(kCardPadding);
  return 2 * px(kCardPadding) + ImGui::GetFontSize() + px(3) +
         paragraph_height(finding.problem, room) + px(3) +
         paragraph_height("Fix: " + finding.fix, room);
}

bool draw_card(const analysis::Finding& finding, std::size_t place, const Inspection& inspection) {
  const float width = ImGui::GetContentRegionAvail().x;
  const float height = card_height(finding, width);
  const bool is_selected = inspection.call() == finding.seen_at;
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, corner + ImVec2(width, height), IM_COL32(35, 39, 48, 255), px(4));
  const Row row = list_row(place, height, is_selected);
  if (!ImGui::IsItemVisible()) return false;

  ImVec2 at = corner + ImVec2(px(kCardPadding), px(kCardPadding));
  const analysis::RuleInfo& rule = finding.info();
  draw_level_mark(at + ImVec2(px(6), ImGui::GetFontSize() / 2), rule.level);
  const float end = draw_text(at + ImVec2(px(19), 0), row.right, rule.name, level_color(rule.level),
                              theme().bold);
  const std::string frames = finding.frames_text();
  draw_text({std::max(end + px(10), row.right - text_width(frames) - px(2)), at.y}, row.right,
            frames, finding.affects(inspection.frame_number()) ? kTextColor : kDimColor);
  at.y += ImGui::GetFontSize() + px(3);
  const auto paragraph = [&](const std::string& words, ImU32 color) {
    const float room = width - 2 * px(kCardPadding);
    list.AddText(nullptr, 0, at, color, words.c_str(), nullptr, room);
    at.y += paragraph_height(words, room) + px(3);
  };
  paragraph(finding.problem, kTextColor);
  paragraph("Fix: " + finding.fix, is_selected ? kTextColor : kDimColor);
  return row.is_clicked;
}

std::string failure_text(const FrameStore& frames) {
  if (frames.failure().empty()) return "";
  return "The analysis stopped early: " + format::printable(frames.failure());
}

}  // namespace

float findings_height(const Inspection& inspection, float width) {
  const ImGuiStyle& style = ImGui::GetStyle();
  const float room = width - 2 * style.WindowPadding.x;
  float height = 2 * style.WindowPadding.y + ImGui::GetTextLineHeight() + 1;
  if (const std::string failure = failure_text(inspection.frames()); !failure.empty()) {
    height += paragraph_height(failure, room) + style.ItemSpacing.y;
  }
  for (const analysis::Finding& finding : inspection.frames().findings()) {
    height += card_height(finding, room) + style.ItemSpacing.y;
    if (height > ImGui::GetIO().DisplaySize.y) break;
  }
  return height;
}

void draw_findings_panel(Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const FrameStore& frames = inspection.frames();
  const std::vector<analysis::Finding>& findings = frames.findings();
  const std::string count = findings.empty() ? "none" : std::to_string(findings.size());
  heading("Findings", frames.is_running() ? count + " so far" : count);
  if (const std::string failure = failure_text(frames); !failure.empty())
    wrapped_text(failure, kErrorColor);
  if (findings.empty()) return;
  ImGui::BeginChild("cards");
  for (std::size_t i = 0; i < findings.size(); ++i) {
    if (draw_card(findings[i], i, inspection)) inspection.select_call(findings[i].seen_at);
  }
  ImGui::EndChild();
}

}  // namespace glreel::ui
