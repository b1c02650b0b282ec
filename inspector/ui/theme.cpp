#include "inspector/ui/theme.h"

#include "inspector/report/fonts.h"

namespace glreel::ui {
namespace {

Theme current_theme;

void set_colors(ImGuiStyle& style) {
  const auto set = [&](ImU32 color, std::initializer_list<ImGuiCol> uses) {
    for (const ImGuiCol use : uses) style.Colors[use] = ImGui::ColorConvertU32ToFloat4(color);
  };
  set(kTextColor, {ImGuiCol_Text});
  set(kDimColor, {ImGuiCol_TextDisabled, ImGuiCol_ScrollbarGrabActive});
  set(kPanelColor, {ImGuiCol_WindowBg});
  set(IM_COL32(35, 39, 48, 255), {ImGuiCol_PopupBg});
  set(kControlColor,
      {ImGuiCol_Button, ImGuiCol_FrameBg, ImGuiCol_Separator, ImGuiCol_HeaderHovered});
  set(kHoverColor, {ImGuiCol_ButtonHovered, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive,
                    ImGuiCol_Border, ImGuiCol_ScrollbarGrab, ImGuiCol_ScrollbarGrabHovered});
  set(kSelectionColor, {ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_ButtonActive});
  set(kAccentColor, {ImGuiCol_CheckMark});
  set(IM_COL32(0, 0, 0, 0), {ImGuiCol_ScrollbarBg});
  set(IM_COL32(0, 0, 0, 150), {ImGuiCol_ModalWindowDimBg});
}

}  // namespace

void apply_theme(float scale) {
  const float size = 18 * scale;
  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  report::add_font(atlas, report::Typeface::kRegular, size);
  current_theme = {scale, report::add_font(atlas, report::Typeface::kBold, size),
                   report::add_font(atlas, report::Typeface::kMonospace, size)};
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowPadding = {12, 10};
  style.FramePadding = {9, 4};
  style.ItemSpacing = {8, 6};
  style.WindowBorderSize = 0;
  style.FrameRounding = style.PopupRounding = 4;
  style.ScrollbarSize = 11;
  style.WindowMinSize = {1, 1};
  style.ScaleAllSizes(scale);
  set_colors(style);
}

const Theme& theme() { return current_theme; }

ImU32 level_color(analysis::Level level) {
  if (level == analysis::Level::kInfo) return kAccentColor;
  return level == analysis::Level::kError ? kErrorColor : kWarningColor;
}

}  // namespace glreel::ui
