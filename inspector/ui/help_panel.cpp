#include <span>

#include "inspector/ui/dialogs.h"

namespace glreel::ui {
namespace {

// With no meaning, a heading.
struct HelpLine {
  const char* keys;
  const char* meaning = nullptr;
};

constexpr HelpLine kFirstColumn[] = {
    {"Frames"},
    {"Left, Right", "Previous or next frame"},
    {"Page Up, Page Down", "Ten frames"},
    {"Home, End", "First or last frame"},
    {"[  ]", "Previous or next change"},
    {"Space", "Play or pause"},
    {"Selection"},
    {"V, Shift+V", "Next or previous viewport"},
    {"T", "Next target"},
    {"N", "Next finding"},
    {"Up, Down", "Step through the frame's drawing"},
    {"Esc", "Whole frame, then no viewport"},
    {"C, S", "Calls or state"},
    {"/", "Search the calls"},
};

constexpr HelpLine kSecondColumn[] = {
    {"Picture"},
    {"1, 2, 3", "Native, software or reference"},
    {"4", "The difference of each pair in turn"},
    {"Wheel, +, -", "Zoom"},
    {"F, 0", "Fit, or actual size"},
    {"Right-drag", "Pan"},
    {"O", "Show or hide the outlines"},
    {"Try a fix"},
    {"Drag", "Move or resize the selected viewport"},
    {"E, U", "Type its values, or undo all edits"},
    {"Files"},
    {"Ctrl+O", "Open a trace, or drop one here"},
    {"Ctrl+S", "Export the picture as a PNG"},
    {"Ctrl+T", "Save these frames as a trace"},
    {"Ctrl+Q", "Quit"},
};

void draw_help_column(std::span<const HelpLine> lines, float keys_width) {
  ImGui::BeginGroup();
  for (const HelpLine& line : lines) {
    if (line.meaning == nullptr) {
      if (&line != lines.data()) ImGui::Spacing();
      heading(line.keys);
      continue;
    }
    text(line.keys, kAccentColor);
    ImGui::SameLine(keys_width);
    text(line.meaning);
  }
  ImGui::EndGroup();
}

}  // namespace

void draw_help_panel() {
  draw_help_column(kFirstColumn, px(150));
  ImGui::SameLine(0, px(40));
  draw_help_column(kSecondColumn, px(100));
  ImGui::Spacing();
}

}  // namespace glreel::ui
