#include <fmt/core.h>

#include "inspector/ui/workspace.h"
#include "replayer/analysis/wording.h"

namespace glreel::ui {
namespace {

using analysis::IndexState;
using analysis::SetBy;

std::string depth_text(const software::DepthInterval& range) {
  return fmt::format("{:.4g} to {:.4g}", range.near_value, range.far_value);
}

// The three values of one index in full. Returns a call whose link was clicked.
SetBy draw_details(const IndexState& state) {
  SetBy clicked;
  const auto line = [&](const char* name, const std::string& value, const std::string& requested,
                        const SetBy& set_by) {
    text(name, kDimColor);
    ImGui::SameLine(px(92));
    text(value);
    const std::string origin = analysis::set_by_text(set_by);
    align_right(text_width(origin));
    if (!set_by) text(origin, kDimColor);
    if (set_by && link(origin)) clicked = set_by;
    if (requested == value) return;
    text("   requested", kDimColor);
    ImGui::SameLine(px(92));
    text(requested, kWarningColor);
  };
  const std::string scissor =
      compact_text(state.scissor) + (state.scissor_enabled ? "" : "  (test off)");
  line("Viewport", compact_text(state.viewport), compact_text(state.requested_viewport),
       state.viewport_set_by);
  line("Scissor", scissor, scissor, state.scissor_set_by);
  line("Depth range", depth_text(state.depth), depth_text(state.requested_depth),
       state.depth_set_by);
  return clicked;
}

SetBy draw_indices(const analysis::Frame& frame, const analysis::Step& step) {
  SetBy clicked;
  if (!ImGui::BeginTable("indices", 4, ImGuiTableFlags_BordersInnerH)) return clicked;
  ImGui::TableSetupColumn("#", ImGuiTableColumnFlags_WidthFixed, px(18));
  ImGui::TableSetupColumn("Viewport", ImGuiTableColumnFlags_WidthStretch, 5);
  ImGui::TableSetupColumn("Scissor", ImGuiTableColumnFlags_WidthStretch, 5);
  ImGui::TableSetupColumn("Depth", ImGuiTableColumnFlags_WidthStretch, 2);
  for (int column = 0; column < 4; ++column) {
    ImGui::TableNextColumn();
    text(ImGui::TableGetColumnName(column), kDimColor);
  }
  for (int index = 0; index < step.index_count; ++index) {
    const IndexState& state = frame.state(step, index);
    const ImU32 color = (frame.indices_used(step) >> index & 1) != 0 ? kTextColor : kDimColor;
    const auto cell = [&](const std::string& value, const std::string& requested,
                          const SetBy& set_by) {
      ImGui::TableNextColumn();
      const ImVec2 at = ImGui::GetCursorScreenPos();
      const float width = std::max(ImGui::GetContentRegionAvail().x, 1.0F);
      ImGui::Dummy({width, ImGui::GetFontSize()});
      const bool is_link = set_by && ImGui::IsItemHovered();
      draw_text(at, at.x + width, value,
                is_link              ? kAccentColor
                : requested != value ? kWarningColor
                                     : color);
      if (is_link) ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
      if (ImGui::IsItemClicked()) clicked = set_by;
      tooltip(fmt::format(
          "{}\nRequested: {}\n{}", value, requested,
          set_by ? fmt::format("Set by call {}. Click to go there.", *set_by) : "Never set."));
    };
    ImGui::TableNextColumn();
    text(std::to_string(index), color);
    const std::string scissor = state.scissor_enabled ? compact_text(state.scissor) : "off";
    cell(compact_text(state.viewport), compact_text(state.requested_viewport),
         state.viewport_set_by);
    cell(scissor, scissor, state.scissor_set_by);
    cell(depth_text(state.depth), depth_text(state.requested_depth), state.depth_set_by);
  }
  ImGui::EndTable();
  return clicked;
}

}  // namespace

void draw_state_panel(Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const analysis::Frame& frame = inspection.recorded_frame();
  const analysis::Viewport* viewport =
      inspection.viewport() >= 0 ? &frame.viewports[inspection.viewport()] : nullptr;
  const std::uint64_t call =
      inspection.call().value_or(viewport != nullptr ? viewport->first_call : frame.end_call);
  const analysis::Step* step = frame.step_at(call);
  if (step == nullptr)
    return wrapped_text("This frame has no draw, clear or blit to show the state of.", kDimColor);

  static constexpr const char* kActions[] = {"draw", "clear", "blit", "pixel rectangle"};
  ImGui::BeginChild("state");
  wrapped_text(
      fmt::format("At the {} of call {}, in context {}", kActions[static_cast<int>(step->action)],
                  std::clamp(call, step->first_call, step->last_call), step->context),
      kDimColor);
  SetBy clicked = draw_details(frame.state(*step, viewport != nullptr ? viewport->index : 0));
  ImGui::Spacing();
  if (const SetBy other = draw_indices(frame, *step)) clicked = other;
  ImGui::EndChild();
  if (!clicked) return;
  inspection.select_call(clicked);
  workspace.tab = Tab::kCalls;
}

}  // namespace glreel::ui
