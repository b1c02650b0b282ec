#pragma once

struct ImFont;
struct ImFontAtlas;

namespace glreel::report {

enum class Typeface { kRegular, kBold, kMonospace };

// Adds the first installed font of a few, or else the small one that is built into Dear ImGui.
// `size` is the height of a line in pixels.
ImFont* add_font(ImFontAtlas& atlas, Typeface typeface, float size);

}  // namespace glreel::report
