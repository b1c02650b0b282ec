#include <fmt/core.h>

#include <utility>

#include "inspector/ui/workspace.h"
#include "replayer/analysis/wording.h"

namespace glreel::ui {

void draw_viewports_panel(Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const analysis::Frame& frame = *inspection.frame();
  heading("Viewports", std::to_string(frame.viewports.size()));
  if (frame.viewports.empty()) return wrapped_text("Nothing is drawn in this frame.", kDimColor);
  const int selected = inspection.viewport();
  if (std::exchange(workspace.revealed_viewport, selected) != selected && selected >= 0) {
    workspace.viewport_list.reveal(selected);
  }
  workspace.viewport_list.draw(
      "viewports", frame.viewports.size(), px(46), [&](std::uint64_t place) {
        const analysis::Viewport& viewport = frame.viewports[place];
        const int number = static_cast<int>(place);
        const Row row = list_row(place, px(46), number == selected);
        if (row.is_clicked) inspection.select_viewport(number == selected ? -1 : number);
        const bool is_edited =
            viewport.rect() != inspection.recorded_frame().viewports[place].rect();
        const bool is_in_view = viewport.target == inspection.target();
        const float left = draw_badge(row.corner + ImVec2(px(6), px(5)), number) + px(8);
        const analysis::Rect& rect = viewport.rect();
        const ImU32 color = is_edited ? kWarningColor : is_in_view ? kTextColor : kDimColor;
        const float end = draw_text({left, row.corner.y + px(5)}, row.right, dimensions_text(rect),
                                    color, theme().bold);
        draw_text({end + px(6), row.corner.y + px(5)}, row.right,
                  fmt::format("at {:.7g}, {:.7g}", rect.x, rect.y), color);
        std::string details = analysis::plural(viewport.draws, "draw");
        if (viewport.state.set_by_index) details += fmt::format(", index {}", viewport.index);
        if (frame.targets.size() > 1)
          details += ", " + analysis::target_name(frame.targets[viewport.target]);
        draw_text({left, row.corner.y + px(23)}, row.right,
                  is_edited ? details + ", edited" : details, kDimColor);
      });
}

}  // namespace glreel::ui
