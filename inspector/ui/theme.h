#pragma once

#include <imgui.h>

#include <cmath>

#include "inspector/report/overlay.h"
#include "replayer/analysis/lint/finding.h"

namespace glreel::ui {

inline constexpr ImU32 kCanvasColor = IM_COL32(14, 15, 19, 255);
inline constexpr ImU32 kPanelColor = IM_COL32(27, 30, 37, 255);
inline constexpr ImU32 kControlColor = IM_COL32(44, 49, 60, 255);
inline constexpr ImU32 kHoverColor = IM_COL32(56, 63, 78, 255);
inline constexpr ImU32 kSelectionColor = IM_COL32(45, 74, 120, 255);
inline constexpr ImU32 kTextColor = IM_COL32(228, 231, 237, 255);
inline constexpr ImU32 kDimColor = IM_COL32(152, 161, 177, 255);
inline constexpr ImU32 kAccentColor = IM_COL32(122, 178, 255, 255);
inline constexpr ImU32 kWarningColor = IM_COL32(240, 196, 66, 255);
inline constexpr ImU32 kErrorColor = IM_COL32(255, 122, 89, 255);

struct Theme {
  float scale = 1;
  ImFont* bold = nullptr;
  ImFont* monospace = nullptr;
};

// Loads the fonts and sets the style of the current Dear ImGui context.
void apply_theme(float scale);
const Theme& theme();

// A length in whole screen pixels, from one for a display of ordinary density.
inline float px(float length) { return std::round(length * theme().scale); }

inline ImU32 to_color(report::Color color, int alpha = 255) {
  return IM_COL32(color.red, color.green, color.blue, alpha);
}
ImU32 level_color(analysis::Level level);

}  // namespace glreel::ui

// Dear ImGui leaves these to the program.
inline ImVec2 operator+(ImVec2 a, ImVec2 b) { return {a.x + b.x, a.y + b.y}; }
inline ImVec2 operator-(ImVec2 a, ImVec2 b) { return {a.x - b.x, a.y - b.y}; }
inline ImVec2 operator*(ImVec2 a, float factor) { return {a.x * factor, a.y * factor}; }
