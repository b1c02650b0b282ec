#include "inspector/ui/workspace.h"
#include "replayer/analysis/wording.h"

namespace glreel::ui {
namespace {

constexpr float kTargetRowHeight = 52;

void draw_thumbnail(const Texture* texture, const analysis::Target& target, ImVec2 corner,
                    ImVec2 room) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, corner + room, kCanvasColor, px(3));
  if (texture == nullptr || texture->name == 0 || target.bounds().empty()) return;
  const float zoom = std::min(room.x / target.width, room.y / target.height);
  const ImVec2 size(target.width * zoom, target.height * zoom);
  const ImVec2 at = corner + (room - size) * 0.5F;
  list.AddImage(texture->id(), at, at + size);
}

}  // namespace

float targets_height(const Inspection& inspection) {
  const std::size_t rows = inspection.frame() != nullptr ? inspection.frame()->targets.size() : 1;
  return rows * px(kTargetRowHeight) + ImGui::GetTextLineHeightWithSpacing() +
         2 * ImGui::GetStyle().WindowPadding.y + 1;
}

void draw_targets_panel(Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const analysis::Frame& frame = *inspection.frame();
  heading("Targets", std::to_string(frame.targets.size()));
  workspace.target_list.draw(
      "targets", frame.targets.size(), px(kTargetRowHeight), [&](std::uint64_t place) {
        const analysis::Target& target = frame.targets[place];
        const Row row = list_row(place, px(kTargetRowHeight), place == inspection.target());
        if (row.is_clicked) inspection.select_target(place);
        const std::string name = capitalized(analysis::target_name(target));
        std::string details = dimensions_text(target.bounds());
        if (const std::string image = analysis::image_name(target); !image.empty())
          details += ", " + image;
        if (!target.is_window()) tooltip(name + "\n" + details);
        draw_thumbnail(workspace.textures.of_target(inspection, place), target,
                       row.corner + ImVec2(px(5), px(5)), {px(64), px(42)});
        draw_text(row.corner + ImVec2(px(78), px(7)), row.right, name, kTextColor);
        draw_text(row.corner + ImVec2(px(78), px(26)), row.right, details, kDimColor);
      });
}

}  // namespace glreel::ui
