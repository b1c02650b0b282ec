#include "inspector/ui/viewport_handles.h"

#include "inspector/ui/theme.h"

namespace glreel::ui {
namespace {

void drag_axis(double& position, double& size, int side, double distance, double limit,
               double snap) {
  const auto pull = [&](double edge) {
    if (std::abs(edge) < snap) return -edge;
    return std::abs(edge - limit) < snap ? limit - edge : 0;
  };
  distance = std::round(distance);
  const double low = pull(position + distance);
  const double high = pull(position + size + distance);
  if (side == 0) {
    position += distance + (low != 0 ? low : high);
  } else if (side > 0) {
    size = std::max(size + distance + high, 1.0);
  } else {
    const double moved = std::min(distance + low, size - 1);
    position += moved;
    size -= moved;
  }
}

}  // namespace

ImGuiMouseCursor ViewportDrag::cursor() const {
  if (side_x != 0 && side_y == 0) return ImGuiMouseCursor_ResizeEW;
  return side_x == 0 && side_y != 0 ? ImGuiMouseCursor_ResizeNS : ImGuiMouseCursor_Hand;
}

analysis::Rect ViewportDrag::dragged(ImVec2 distance, double zoom,
                                     const analysis::Rect& target) const {
  analysis::Rect rect = start;
  const bool is_move = side_x == 0 && side_y == 0;
  const double snap = px(5) / zoom;
  if (is_move || side_x != 0)
    drag_axis(rect.x, rect.width, side_x, distance.x / zoom, target.width, snap);
  if (is_move || side_y != 0)
    drag_axis(rect.y, rect.height, side_y, -distance.y / zoom, target.height, snap);
  return rect;
}

std::optional<ViewportDrag> grab_viewport(const analysis::Rect& rect,
                                          const report::Placement& placement, ImVec2 mouse) {
  const report::Box box = placement.box_of(rect);
  const double reach = px(6);
  const double left = mouse.x - box.x;
  const double right = box.right() - mouse.x;
  const double top = mouse.y - box.y;
  const double bottom = box.y + box.height - mouse.y;
  if (std::min({left, right, top, bottom}) < -reach) return std::nullopt;
  const auto side = [&](double low, double high) {
    return std::min(low, high) > reach ? 0 : low < high ? -1 : 1;
  };
  return ViewportDrag{rect, side(left, right), side(bottom, top)};
}

void draw_handles(const report::Box& box) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 reach(px(4), px(4));
  for (const double across : {0.0, 0.5, 1.0}) {
    for (const double down : {0.0, 0.5, 1.0}) {
      const bool is_middle = across == 0.5 || down == 0.5;
      if (is_middle && (across == down || std::min(box.width, box.height) < px(40))) continue;
      const ImVec2 at(std::round(box.x + across * box.width),
                      std::round(box.y + down * box.height));
      list.AddRectFilled(at - reach, at + reach, IM_COL32_BLACK);
      list.AddRectFilled(at - reach + ImVec2(px(1), px(1)), at + reach - ImVec2(px(1), px(1)),
                         IM_COL32_WHITE);
    }
  }
}

}  // namespace glreel::ui
