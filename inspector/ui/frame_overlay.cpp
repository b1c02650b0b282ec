#include "inspector/ui/frame_overlay.h"

#include <fmt/core.h>

#include "format/call_text.h"
#include "inspector/ui/widgets.h"

namespace glreel::ui {
namespace {

using report::Box;

void fill_box(const Box& box, const Box& canvas, ImU32 color) {
  const Box part = box.intersect(canvas);
  if (!part.empty())
    ImGui::GetWindowDrawList()->AddRectFilled(top_left(part), bottom_right(part), color);
}

std::array<Box, 4> sides_of(const Box& box, double line) {
  return {{{box.x, box.y, std::max(box.width, line), line},
           {box.x, box.y + box.height - line, box.width, line},
           {box.x, box.y, line, std::max(box.height, line)},
           {box.right() - line, box.y, line, box.height}}};
}

void draw_dashes(const Box& side, const Box& canvas) {
  const Box part = side.intersect(canvas);
  const double dash = px(5);
  const bool is_level = side.width > side.height;
  fill_box(part, canvas, IM_COL32(0, 0, 0, 170));
  for (int i = 0; i * dash < (is_level ? part.width : part.height); i += 2) {
    const Box piece = is_level ? Box{part.x + i * dash, part.y, dash, part.height}
                               : Box{part.x, part.y + i * dash, part.width, dash};
    fill_box(piece, part, IM_COL32_WHITE);
  }
}

// A line of text on a dark plate, in the middle of the canvas's width. Returns its bottom.
float draw_note(const std::string& words, ImU32 color, const Box& canvas, float top) {
  const ImVec2 padding(px(10), px(4));
  const float room = std::min<float>(canvas.width - px(48), px(620));
  const ImVec2 size = ImGui::CalcTextSize(words.c_str(), nullptr, false, room) + padding * 2;
  const ImVec2 corner(std::round(canvas.x + (canvas.width - size.x) / 2), std::round(top));
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, corner + size, IM_COL32(27, 30, 37, 240), px(5));
  list.AddText(nullptr, 0, corner + padding, color, words.c_str(), nullptr, room);
  return corner.y + size.y;
}

void draw_progress(const char* source, float progress, const Box& canvas) {
  const float bottom =
      draw_note(fmt::format("Replaying on the {} back end, {:.0f}%", source, 100 * progress),
                kTextColor, canvas, canvas.y + canvas.height / 2 - px(20));
  const Box bar{std::round(canvas.x + canvas.width / 2 - px(120)), bottom + px(6), px(240), px(5)};
  fill_box(bar, canvas, kHoverColor);
  fill_box({bar.x, bar.y, bar.width * progress, bar.height}, canvas, kAccentColor);
}

std::string why_no_picture(const Inspection& inspection, const Texture* texture) {
  const analysis::Frame& frame = *inspection.frame();
  const View& view = inspection.view();
  if (frame.targets[inspection.target()].bounds().empty())
    return "This frame has no window, or the window is minimised.";
  if (texture != nullptr)
    return texture->image.empty() ? "This target's format has no picture, or its sizes differ."
                                  : "";
  if (view.minus.value_or(view.source) == Source::kReference &&
      !inspection.key_of(inspection.target(), Source::kReference)) {
    return frame.has_reference ? "A reference image shows only the window, at the end of the frame."
                               : "This frame has no reference image. Record them with --reference.";
  }
  return inspection.key_of(inspection.target(), view.source)
             ? ""
             : "Nothing has been drawn to this target by the selected call.";
}

// Of one source. Returns whether the middle of the canvas is taken.
bool draw_source_status(Inspection& inspection, Source source, bool is_waiting, const Box& canvas,
                        float& top) {
  const PictureStore::Status& status = inspection.pictures().status(source);
  const char* name = kSourceNames[static_cast<int>(source)];
  if (!status.unsupported.empty()) {
    const std::size_t more = status.unsupported.size() - 1;
    top = px(4) + draw_note(fmt::format("The {} back end skipped {}{}", name,
                                        format::printable(status.unsupported[0]).substr(0, 200),
                                        more > 0 ? fmt::format(" and {} more", more) : ""),
                            kWarningColor, canvas, top);
  }
  if (is_waiting && status.progress) draw_progress(name, *status.progress, canvas);
  if (!is_waiting || status.failure.empty()) return is_waiting && status.progress;
  const float bottom =
      draw_note(fmt::format("No {} picture: {}", name, format::printable(status.failure)),
                kErrorColor, canvas, canvas.y + canvas.height / 2 - px(40));
  ImGui::SetCursorScreenPos(
      {static_cast<float>(std::round(canvas.x + canvas.width / 2 - px(50))), bottom + px(8)});
  if (ImGui::Button("Try again", {px(100), 0})) inspection.pictures().retry(source);
  return true;
}

}  // namespace

report::OverlayStyle overlay_style(const Box& canvas) {
  return {canvas, px(2), px(20),
          [](const std::string& words) { return text_width(words, theme().bold) + px(12); }};
}

void draw_overhangs(const report::Overlay& overlay, const Box& canvas) {
  for (const report::Outline& each : overlay.outlines) {
    if (each.viewport >= 0) fill_box(each.box, canvas, to_color(each.color, 28));
  }
}

void draw_overlay(const report::Overlay& overlay, const Box& canvas, int selected) {
  for (const report::Outline& each : overlay.outlines) {
    if (each.viewport < 0) continue;
    for (const Box& side : sides_of(each.box, px(2) + 1))
      fill_box(side, canvas, IM_COL32(0, 0, 0, 150));
  }
  for (const report::Outline& each : overlay.outlines) {
    const float line = each.viewport < 0 ? px(1) : each.viewport == selected ? px(3) : px(2);
    for (const Box& side : sides_of(each.box, line)) {
      if (each.viewport < 0) draw_dashes(side, canvas);
      if (each.viewport >= 0) fill_box(side, canvas, to_color(each.color));
    }
  }
  for (const report::Label& label : overlay.labels) {
    fill_box(label.box, canvas, to_color(label.color));
    draw_text(top_left(label.box) + ImVec2(px(6), px(1)), FLT_MAX, label.text, IM_COL32_BLACK,
              theme().bold);
  }
}

void draw_picture_notes(Inspection& inspection, const Texture* texture, const Box& canvas) {
  float top = canvas.y + px(4);
  const auto note = [&](const std::string& words, ImU32 color) {
    top = draw_note(words, color, canvas, top) + px(4);
  };
  std::string special;
  if (const auto call = inspection.call())
    special = fmt::format("Up to call {}. Esc shows the whole frame.", *call);
  if (inspection.has_edits()) special += special.empty() ? "Edited. U undoes it." : " Edited.";
  if (!special.empty()) note(special, kAccentColor);
  if (inspection.frame()->overflowed)
    note("This frame changes its state too often: only its first part is analysed.", kWarningColor);
  if (texture != nullptr && texture->difference) {
    note(texture->difference->differing == 0 ? "The pictures are identical."
                                             : texture->difference->text(),
         kTextColor);
  }
  const View& view = inspection.view();
  const std::string absence = why_no_picture(inspection, texture);
  const bool is_waiting = texture == nullptr && absence.empty();
  const bool is_taken = draw_source_status(inspection, view.source, is_waiting, canvas, top);
  if (view.minus) draw_source_status(inspection, *view.minus, is_waiting && !is_taken, canvas, top);
  if (!absence.empty())
    draw_note(absence, kDimColor, canvas, canvas.y + canvas.height / 2 - px(13));
}

}  // namespace glreel::ui
