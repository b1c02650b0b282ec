#include "inspector/ui/frame_panel.h"

#include <fmt/core.h>

#include <utility>

#include "inspector/ui/frame_overlay.h"
#include "inspector/ui/widgets.h"

namespace glreel::ui {
namespace {

using analysis::Rect;

// The pixel under the mouse, as a rectangle of one by one.
Rect pixel_at(const report::Placement& placement, ImVec2 mouse) {
  return {std::floor((mouse.x + 0.5 - placement.left) / placement.zoom),
          std::floor(placement.target_height - (mouse.y + 0.5 - placement.top) / placement.zoom), 1,
          1};
}

// The viewports of the selected target that hold a pixel, smallest first.
std::vector<int> viewports_at(const Inspection& inspection, const Rect& pixel) {
  const std::vector<analysis::Viewport>& all = inspection.frame()->viewports;
  std::vector<int> found;
  for (int i = 0; i < std::ssize(all); ++i) {
    if (all[i].target == inspection.target() && all[i].rect().overlaps(pixel)) found.push_back(i);
  }
  std::ranges::stable_sort(found, {}, [&](int i) { return all[i].rect().area(); });
  return found;
}

// A label wins. Clicking again goes on to the next viewport under the mouse.
int clicked_viewport(const Inspection& inspection, const report::Overlay& overlay,
                     const Rect& pixel) {
  const ImVec2 mouse = ImGui::GetMousePos();
  for (const report::Label& label : overlay.labels) {
    if (label.box.overlaps({mouse.x, mouse.y, 1, 1})) return label.viewport;
  }
  const std::vector<int> under = viewports_at(inspection, pixel);
  if (under.empty()) return -1;
  const auto selected = std::ranges::find(under, inspection.viewport());
  return selected == under.end() || selected + 1 == under.end() ? under[0] : selected[1];
}

void draw_pixel_readout(const Inspection& inspection, const Texture* texture, const Rect& pixel,
                        ImVec2 at, float right) {
  at.x = draw_text(at, right, fmt::format("x {:.0f}  y {:.0f}", pixel.x, pixel.y), kTextColor) +
         px(14);
  const std::vector<int> under = viewports_at(inspection, pixel);
  const bool is_in_selected = std::ranges::find(under, inspection.viewport()) != under.end();
  if (!under.empty()) {
    const int viewport = is_in_selected ? inspection.viewport() : under[0];
    const Rect& rect = inspection.frame()->viewports[viewport].rect();
    const std::string normalised =
        fmt::format("NDC {:+.3f}, {:+.3f}", 2 * (pixel.x + 0.5 - rect.x) / rect.width - 1,
                    2 * (pixel.y + 0.5 - rect.y) / rect.height - 1);
    at.x =
        draw_text({draw_badge(at, viewport) + px(6), at.y}, right, normalised, kTextColor) + px(14);
  }
  if (texture == nullptr || at.x + px(20) > right) return;
  const image::Image& picture = texture->image;
  if (!Rect{0, 0, 1.0 * picture.width, 1.0 * picture.height}.contains(pixel)) return;
  const std::uint8_t* rgb =
      &picture.rgb[3 * static_cast<std::size_t>((picture.height - 1 - pixel.y) * picture.width +
                                                pixel.x)];
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 swatch = at + ImVec2(0, px(2));
  list.AddRectFilled(swatch, swatch + ImVec2(px(14), px(14)),
                     IM_COL32(rgb[0], rgb[1], rgb[2], 255));
  list.AddRect(swatch, swatch + ImVec2(px(14), px(14)), kDimColor);
  draw_text(at + ImVec2(px(20), 0), right, fmt::format("{}, {}, {}", rgb[0], rgb[1], rgb[2]),
            kTextColor);
}

}  // namespace

// It fits the recorded rectangles, so that the picture holds still while one is dragged.
void FramePanel::place(const Inspection& inspection) {
  const analysis::Target& target = inspection.frame()->targets[inspection.target()];
  if (!placed_target_ || !placed_target_->is_same_object(target)) is_fitted_ = true;
  placed_target_ = target;
  placement_.target_height = target.height;
  const Rect extent = report::extent_of(inspection.recorded_frame(), inspection.target());
  if (!is_fitted_ || extent.empty()) return;
  double zoom =
      std::min((canvas_.width - px(32)) / extent.width, (canvas_.height - px(72)) / extent.height);
  // Whole pixels are sharper, and worth a slightly smaller picture.
  if (zoom > 1 && zoom < 1.12) zoom = 1;
  placement_.zoom = zoom = std::clamp(zoom, 0.005, 64.0);
  placement_.left =
      std::round(canvas_.x + (canvas_.width - extent.width * zoom) / 2 - extent.x * zoom);
  placement_.top = std::round(canvas_.y + (canvas_.height - extent.height * zoom) / 2 +
                              (extent.top() - target.height) * zoom);
}

void FramePanel::zoom_about(ImVec2 point, double factor) {
  const double zoom = std::clamp(placement_.zoom * factor, 0.005, 128.0);
  placement_.left = std::round(point.x + (placement_.left - point.x) * zoom / placement_.zoom);
  placement_.top = std::round(point.y + (placement_.top - point.y) * zoom / placement_.zoom);
  placement_.zoom = zoom;
  is_fitted_ = false;
}

void FramePanel::zoom_by(double factor) {
  zoom_about((top_left(canvas_) + bottom_right(canvas_)) * 0.5F, factor);
}

void FramePanel::handle_mouse(Inspection& inspection, const report::Overlay& overlay) {
  const ImGuiIO& io = ImGui::GetIO();
  const analysis::Frame& frame = *inspection.frame();
  std::optional<ViewportDrag> grab;
  if (inspection.viewport() >= 0 && shows_overlay_ && ImGui::IsItemHovered()) {
    grab = grab_viewport(frame.viewports[inspection.viewport()].rect(), placement_, io.MousePos);
  }
  if (ImGui::IsItemActivated()) {
    drag_ = ImGui::IsMouseDown(ImGuiMouseButton_Left) ? grab : std::nullopt;
  }
  if (ImGui::IsItemActive()) grab = drag_;
  if (grab) ImGui::SetMouseCursor(grab->cursor());
  if (ImGui::IsItemHovered() && io.MouseWheel != 0)
    zoom_about(io.MousePos, std::pow(1.2, io.MouseWheel));

  const bool has_dragged = io.MouseDragMaxDistanceSqr[0] > px(4) * px(4);
  if (ImGui::IsItemActive() && drag_ && inspection.viewport() >= 0) {
    const Rect bounds = frame.targets[inspection.target()].bounds();
    if (has_dragged)
      inspection.edit_viewport(
          drag_->dragged(io.MousePos - io.MouseClickedPos[0], placement_.zoom, bounds));
  } else if (ImGui::IsItemActive() && !ImGui::IsItemActivated() &&
             (has_dragged || !io.MouseDown[0])) {
    placement_.left += io.MouseDelta.x;
    placement_.top += io.MouseDelta.y;
    is_fitted_ = false;
  } else if (ImGui::IsItemDeactivated() && ImGui::IsMouseReleased(ImGuiMouseButton_Left) &&
             !has_dragged) {
    inspection.select_viewport(
        clicked_viewport(inspection, overlay, pixel_at(placement_, io.MousePos)));
  }
}

void FramePanel::draw_picture(Inspection& inspection, Textures& textures,
                              const Texture* texture) const {
  const report::Box box =
      placement_.box_of(inspection.frame()->targets[inspection.target()].bounds());
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(top_left(box) - ImVec2(1, 1), bottom_right(box) + ImVec2(1, 1), kHoverColor);
  list.AddRectFilled(top_left(box), bottom_right(box), kPanelColor);
  const View& view = inspection.view();
  const PictureStore::Status& status = inspection.pictures().status(view.source);
  const bool is_on_its_way =
      !view.minus && status.failure.empty() && inspection.key_of(inspection.target(), view.source);
  ImU32 tint = IM_COL32_WHITE;
  if (texture == nullptr && is_on_its_way && inspection.stand_in()) {
    texture = textures.of_key(inspection.pictures(), *inspection.stand_in());
    if (status.progress) tint = IM_COL32(90, 90, 90, 255);
  }
  if (texture == nullptr || texture->name == 0) return;
  Textures::set_sharp(*texture,
                      placement_.zoom >= 3 || placement_.zoom == std::floor(placement_.zoom));
  list.AddImage(texture->id(), top_left(box), bottom_right(box), {0, 0}, {1, 1}, tint);
}

void FramePanel::draw_footer(const Inspection& inspection, const Texture* texture,
                             bool is_hovered) {
  const ImVec2 corner(canvas_.x, canvas_.y + canvas_.height);
  const ImVec2 end = ImGui::GetWindowPos() + ImGui::GetWindowSize();
  ImGui::GetWindowDrawList()->AddRectFilled(corner, end, kPanelColor);
  const float controls = end.x - px(8) - px(2) * 2 - text_width("FitOutlines") -
                         4 * ImGui::GetStyle().FramePadding.x - px(58);
  const ImVec2 at = corner + ImVec2(px(12), px(9));
  if (is_hovered) {
    draw_pixel_readout(inspection, texture, pixel_at(placement_, ImGui::GetMousePos()), at,
                       controls - px(8));
  } else {
    draw_text(at, controls - px(8), "Click a viewport to select it. Dashes are scissor boxes.",
              kDimColor);
  }
  ImGui::SetCursorScreenPos({controls, corner.y + px(5)});
  if (toggle_button("Outlines", shows_overlay_, "Show the rectangles (O)")) toggle_overlay();
  ImGui::SameLine(0, px(2));
  if (toggle_button("Fit", is_fitted_, "Fit the target and its viewports (F)")) fit();
  ImGui::SameLine(0, px(2));
  if (ImGui::Button(fmt::format("{:.0f}%###zoom", 100 * placement_.zoom).c_str(), {px(58), 0}))
    show_actual_size();
  tooltip("Actual size (0). The wheel zooms.");
}

void FramePanel::draw(Inspection& inspection, Textures& textures) {
  const ImVec2 corner = ImGui::GetWindowPos();
  const ImVec2 size(std::max(ImGui::GetWindowWidth(), 1.0F),
                    std::max(ImGui::GetWindowHeight() - px(36), 1.0F));
  canvas_ = {corner.x, corner.y, size.x, size.y};
  place(inspection);
  report::Overlay overlay;
  if (shows_overlay_) {
    overlay = report::lay_out_overlay(*inspection.frame(), inspection.target(), placement_,
                                      overlay_style(canvas_));
  }
  const Texture* texture = textures.of_target(inspection, inspection.target());

  ImGui::PushClipRect(corner, corner + size, true);
  draw_overhangs(overlay, canvas_);
  draw_picture(inspection, textures, texture);
  draw_overlay(overlay, canvas_, inspection.viewport());
  if (const int selected = inspection.viewport(); selected >= 0 && shows_overlay_) {
    draw_handles(placement_.box_of(inspection.frame()->viewports[selected].rect()));
  }
  // The first item under the mouse gets it, so the notes' button comes before the canvas.
  draw_picture_notes(inspection, texture, canvas_);
  ImGui::SetCursorScreenPos(corner);
  ImGui::InvisibleButton("canvas", size,
                         ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                             ImGuiButtonFlags_MouseButtonMiddle);
  const bool is_hovered = ImGui::IsItemHovered();
  handle_mouse(inspection, overlay);
  ImGui::PopClipRect();
  draw_footer(inspection, texture, is_hovered);
}

}  // namespace glreel::ui
