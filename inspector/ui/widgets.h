#pragma once

// Controls that several panels use. Text is drawn as it is, never as a format or a label.

#include <functional>
#include <string>

#include "inspector/ui/theme.h"

namespace glreel::ui {

void text(const std::string& words, ImU32 color = kTextColor, ImFont* font = nullptr);
void wrapped_text(const std::string& words, ImU32 color = kTextColor);
void heading(const std::string& title, const std::string& aside = "");
// For the last item.
void tooltip(const std::string& words);
// Moves to the end of the line, leaving room for that much.
void align_right(float width);

float text_width(const std::string& words, ImFont* font = nullptr);
// Draws at a place, with an ellipsis if it would pass `right`. Returns where it ends.
float draw_text(ImVec2 at, float right, const std::string& words, ImU32 color,
                ImFont* font = nullptr);
// A viewport's letter on its colour. Returns where it ends.
float draw_badge(ImVec2 at, int viewport);
// Its shape gives the level too.
void draw_level_mark(ImVec2 centre, analysis::Level level);

// Each returns whether it was clicked.
bool link(const std::string& words);
bool toggle_button(const char* label, bool is_on, const std::string& help, bool is_enabled = true);
enum class Icon { kPlay, kPause, kBack, kForward, kPreviousChange, kNextChange };
bool icon_button(Icon icon, const std::string& help);

// An empty line of a list, to draw into.
struct Row {
  ImVec2 corner;
  float right = 0;
  bool is_clicked = false;
};
Row list_row(std::uint64_t id, float height, bool is_selected);

// A list of any length with rows of one height. Dear ImGui scrolls by a float, which is too coarse
// for millions of rows.
class LongList {
 public:
  // Fills the rest of the window. `draw_row` is called for the rows in sight, and calls list_row.
  void draw(const char* id, std::uint64_t rows, float row_height,
            const std::function<void(std::uint64_t)>& draw_row);
  // Scrolls to a row at the next draw, unless it is in sight.
  void reveal(std::uint64_t row) { revealed_ = row; }

 private:
  void draw_scroll_bar(double rows, double rows_in_sight, ImVec2 corner, ImVec2 size);

  double first_row_ = 0;
  float grab_offset_ = 0;
  std::optional<std::uint64_t> revealed_;
};

// "0, 0  640×480"
std::string compact_text(const analysis::Rect& rect);
// "640×480"
std::string dimensions_text(const analysis::Rect& rect);
std::string capitalized(std::string words);

}  // namespace glreel::ui
