#include "inspector/report/fonts.h"

#include <imgui.h>
#include <unistd.h>

#include <cmath>
#include <string>

namespace glreel::report {
namespace {

struct FontFile {
  Typeface typeface;
  const char* path;  // Under /usr/share/fonts.
  float scale;       // Makes letters as tall as those of Open Sans at the same line height.
};

constexpr FontFile kFontFiles[] = {
    {Typeface::kRegular, "truetype/open-sans/OpenSans-Regular.ttf", 1},
    {Typeface::kRegular, "open-sans/OpenSans-Regular.ttf", 1},
    {Typeface::kRegular, "truetype/dejavu/DejaVuSans.ttf", 0.8F},
    {Typeface::kRegular, "TTF/DejaVuSans.ttf", 0.8F},
    {Typeface::kBold, "truetype/open-sans/OpenSans-Semibold.ttf", 1},
    {Typeface::kBold, "open-sans/OpenSans-Semibold.ttf", 1},
    {Typeface::kBold, "truetype/dejavu/DejaVuSans-Bold.ttf", 0.76F},
    {Typeface::kBold, "TTF/DejaVuSans-Bold.ttf", 0.76F},
    {Typeface::kMonospace, "truetype/dejavu/DejaVuSansMono.ttf", 0.78F},
    {Typeface::kMonospace, "TTF/DejaVuSansMono.ttf", 0.78F},
};

// Latin, Greek and Cyrillic, for file names; dashes and the ellipsis.
constexpr ImWchar kGlyphRanges[] = {0x20, 0x17f, 0x370, 0x45f, 0x2010, 0x2026, 0};

}  // namespace

ImFont* add_font(ImFontAtlas& atlas, Typeface typeface, float size) {
  ImFontConfig config;
  for (const FontFile& file : kFontFiles) {
    const std::string path = std::string("/usr/share/fonts/") + file.path;
    if (file.typeface != typeface || access(path.c_str(), R_OK) != 0) continue;
    config.OversampleH = 2;
    config.RasterizerMultiply = 1.2F;
    return atlas.AddFontFromFileTTF(path.c_str(), std::round(size * file.scale), &config,
                                    kGlyphRanges);
  }
  config.SizePixels = std::round(size * 0.72F);
  return atlas.AddFontDefault(&config);
}

}  // namespace glreel::report
