#include "inspector/ui/widgets.h"

#include <fmt/core.h>

#include <cctype>
#include <utility>

namespace glreel::ui {

void text(const std::string& words, ImU32 color, ImFont* font) {
  ImGui::PushFont(font != nullptr ? font : ImGui::GetFont());
  ImGui::PushStyleColor(ImGuiCol_Text, color);
  ImGui::TextUnformatted(words.c_str());
  ImGui::PopStyleColor();
  ImGui::PopFont();
}

void wrapped_text(const std::string& words, ImU32 color) {
  ImGui::PushTextWrapPos(0);
  text(words, color);
  ImGui::PopTextWrapPos();
}

void heading(const std::string& title, const std::string& aside) {
  text(title, kTextColor, theme().bold);
  if (aside.empty()) return;
  ImGui::SameLine();
  text(aside, kDimColor);
}

void tooltip(const std::string& words) {
  if (words.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) return;
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(px(440));
  text(words);
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
}

void align_right(float width) {
  ImGui::SameLine();
  ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), ImGui::GetContentRegionMax().x - width));
}

float text_width(const std::string& words, ImFont* font) {
  if (font == nullptr) font = ImGui::GetFont();
  return std::ceil(font->CalcTextSizeA(font->FontSize, FLT_MAX, 0, words.c_str()).x);
}

float draw_text(ImVec2 at, float right, const std::string& words, ImU32 color, ImFont* font) {
  if (font == nullptr) font = ImGui::GetFont();
  std::string shown = words;
  if (at.x + text_width(words, font) > right) {
    const float room = right - at.x - text_width("…", font);
    if (room <= 0) return at.x;
    const char* end = nullptr;
    font->CalcTextSizeA(font->FontSize, room, 0, words.c_str(), nullptr, &end);
    shown = std::string(words.c_str(), end) + "…";
  }
  const float y = std::round(at.y + (ImGui::GetFontSize() - font->FontSize) / 2);
  ImGui::GetWindowDrawList()->AddText(font, font->FontSize, {std::round(at.x), y}, color,
                                      shown.c_str());
  return at.x + text_width(shown, font);
}

float draw_badge(ImVec2 at, int viewport) {
  const std::string name = report::viewport_name(viewport);
  const float letters = text_width(name, theme().bold);
  const ImVec2 size(std::max(px(20), letters + px(8)), ImGui::GetFontSize());
  ImGui::GetWindowDrawList()->AddRectFilled(at, at + size,
                                            to_color(report::viewport_color(viewport)), px(3));
  draw_text(at + ImVec2((size.x - letters) / 2, 0), FLT_MAX, name, IM_COL32_BLACK, theme().bold);
  return at.x + size.x;
}

void draw_level_mark(ImVec2 centre, analysis::Level level) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const float reach = px(5);
  const ImU32 color = level_color(level);
  if (level == analysis::Level::kError) {
    list.AddRectFilled(centre - ImVec2(reach, reach), centre + ImVec2(reach, reach), color, px(1));
  } else if (level == analysis::Level::kWarning) {
    list.AddTriangleFilled(centre + ImVec2(0, -reach - 1), centre + ImVec2(reach + 1, reach),
                           centre + ImVec2(-reach - 1, reach), color);
  } else {
    list.AddCircleFilled(centre, reach, color);
  }
}

bool link(const std::string& words) {
  text(words, kAccentColor);
  if (ImGui::IsItemHovered()) {
    const ImVec2 end = ImGui::GetItemRectMax();
    ImGui::GetWindowDrawList()->AddLine({ImGui::GetItemRectMin().x, end.y - 1}, end - ImVec2(0, 1),
                                        kAccentColor);
    ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
  }
  return ImGui::IsItemClicked();
}

bool toggle_button(const char* label, bool is_on, const std::string& help, bool is_enabled) {
  ImGui::BeginDisabled(!is_enabled);
  ImGui::PushStyleColor(ImGuiCol_Button, is_on ? kSelectionColor : kControlColor);
  ImGui::PushStyleColor(ImGuiCol_ButtonHovered, is_on ? kSelectionColor : kHoverColor);
  const bool is_clicked = ImGui::Button(label);
  ImGui::PopStyleColor(2);
  ImGui::EndDisabled();
  tooltip(help);
  return is_clicked;
}

bool icon_button(Icon icon, const std::string& help) {
  ImGui::PushID(icon == Icon::kPause ? 0 : static_cast<int>(icon));
  const bool is_clicked = ImGui::Button("", {px(30), ImGui::GetFrameHeight()});
  ImGui::PopID();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 centre = (ImGui::GetItemRectMin() + ImGui::GetItemRectMax()) * 0.5F;
  const float way = icon == Icon::kBack || icon == Icon::kPreviousChange ? -1 : 1;
  const auto at = [&](float x, float y) { return centre + ImVec2(way * px(x), px(y)); };
  if (icon == Icon::kPlay) {
    list.AddTriangleFilled(at(-4, -6), at(6, 0), at(-4, 6), kTextColor);
  } else if (icon == Icon::kPause) {
    for (const float x : {-5.0F, 1.0F}) list.AddRectFilled(at(x, -5), at(x + 3, 6), kTextColor);
  } else {
    const bool has_bar = icon == Icon::kPreviousChange || icon == Icon::kNextChange;
    const float shift = has_bar ? -2 : 0;
    const ImVec2 chevron[] = {at(shift - 2, -5), at(shift + 3, 0), at(shift - 2, 5)};
    list.AddPolyline(chevron, 3, kTextColor, 0, px(2));
    if (has_bar) list.AddLine(at(5, -6), at(5, 5), kTextColor, px(2));
  }
  tooltip(help);
  return is_clicked;
}

Row list_row(std::uint64_t id, float height, bool is_selected) {
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 size(std::max(ImGui::GetContentRegionAvail().x, 1.0F), height);
  ImGui::PushID(static_cast<int>(id));
  const bool is_clicked = ImGui::InvisibleButton("row", size);
  ImGui::PopID();
  if (is_selected || ImGui::IsItemHovered()) {
    ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + size,
                                              is_selected ? kSelectionColor : kControlColor, px(4));
  }
  return {corner, corner.x + size.x - px(6), is_clicked};
}

void LongList::draw(const char* id, std::uint64_t rows, float row_height,
                    const std::function<void(std::uint64_t)>& draw_row) {
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 size = ImGui::GetContentRegionAvail();
  if (size.x < px(30) || size.y < 1) return;
  const double in_sight = size.y / row_height;
  if (const auto row = std::exchange(revealed_, std::nullopt)) {
    if (*row < first_row_ || *row + 1 > first_row_ + in_sight)
      first_row_ = *row - std::floor(in_sight / 2);
  }
  const bool scrolls = rows > in_sight;
  const float bar = scrolls ? ImGui::GetStyle().ScrollbarSize : 0;
  ImGui::PushID(id);
  if (scrolls) draw_scroll_bar(rows, in_sight, corner + ImVec2(size.x - bar, 0), {bar, size.y});
  ImGui::SetCursorScreenPos(corner);
  ImGui::BeginChild("rows", {size.x - bar, size.y}, false,
                    ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  if (ImGui::IsWindowHovered()) first_row_ -= 3 * ImGui::GetIO().MouseWheel;
  first_row_ = std::max(0.0, std::min(first_row_, rows - in_sight));
  for (auto row = static_cast<std::uint64_t>(first_row_); row < rows && row < first_row_ + in_sight;
       ++row) {
    ImGui::SetCursorScreenPos(corner + ImVec2(0, std::round((row - first_row_) * row_height)));
    draw_row(row);
  }
  ImGui::EndChild();
  ImGui::PopID();
}

void LongList::draw_scroll_bar(double rows, double rows_in_sight, ImVec2 corner, ImVec2 size) {
  const float grab = std::min(std::max<float>(px(24), size.y * rows_in_sight / rows), size.y - 1);
  const double rows_per_pixel = (rows - rows_in_sight) / (size.y - grab);
  ImGui::SetCursorScreenPos(corner);
  ImGui::InvisibleButton("bar", size);
  const float mouse = ImGui::GetMousePos().y - corner.y;
  if (ImGui::IsItemActivated()) {
    grab_offset_ = mouse - first_row_ / rows_per_pixel;
    if (grab_offset_ < 0 || grab_offset_ > grab) grab_offset_ = grab / 2;
  }
  if (ImGui::IsItemActive()) first_row_ = (mouse - grab_offset_) * rows_per_pixel;
  const float top = std::clamp<float>(first_row_ / rows_per_pixel, 0, size.y - grab);
  ImGui::GetWindowDrawList()->AddRectFilled(corner + ImVec2(px(4), top),
                                            corner + ImVec2(size.x, top + grab),
                                            ImGui::IsItemActive() ? kDimColor : kHoverColor, px(4));
}

std::string dimensions_text(const analysis::Rect& rect) {
  return fmt::format("{:.7g}×{:.7g}", rect.width, rect.height);
}

std::string compact_text(const analysis::Rect& rect) {
  return fmt::format("{:.7g}, {:.7g}  {}", rect.x, rect.y, dimensions_text(rect));
}

std::string capitalized(std::string words) {
  if (!words.empty())
    words[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(words[0])));
  return words;
}

}  // namespace glreel::ui
