#include "interceptor/shim/windows/fonts.h"

#include "interceptor/shim/glyph_lists.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim::windows {
namespace {

// Rows from the top, each padded to `stride` bytes.
struct GlyphImage {
  Glyph glyph;
  std::size_t stride = 0;
  Vector<std::uint8_t> rows;
};

bool read_outline_glyph(HDC device, DWORD character, bool is_wide, GlyphImage& image) {
  constexpr MAT2 kIdentity{{0, 1}, {0, 0}, {0, 0}, {0, 1}};
  const auto read = is_wide ? GetGlyphOutlineW : GetGlyphOutlineA;
  GLYPHMETRICS metrics{};
  const DWORD size = read(device, character, GGO_BITMAP, &metrics, 0, nullptr, &kIdentity);
  if (size == GDI_ERROR || !image.rows.try_resize(size)) return false;
  image.glyph.advance = metrics.gmCellIncX;
  if (size == 0) return true;
  read(device, character, GGO_BITMAP, &metrics, size, image.rows.begin(), &kIdentity);
  image.stride = (metrics.gmBlackBoxX + 31) / 32 * 4;
  image.glyph.width = static_cast<int>(metrics.gmBlackBoxX);
  image.glyph.height = static_cast<int>(metrics.gmBlackBoxY);
  image.glyph.x_origin = static_cast<float>(-metrics.gmptGlyphOrigin.x);
  image.glyph.y_origin = static_cast<float>(image.glyph.height - metrics.gmptGlyphOrigin.y);
  return image.stride * image.glyph.height <= size;
}

// Windows gives no outline for a bitmap font, such as the system's.
void draw_glyph(HDC device, DWORD character, bool is_wide, GlyphImage& image) {
  const auto wide = static_cast<wchar_t>(character);
  const auto narrow = static_cast<char>(character);
  SIZE size{};
  TEXTMETRICW metrics{};
  is_wide ? GetTextExtentPoint32W(device, &wide, 1, &size)
          : GetTextExtentPoint32A(device, &narrow, 1, &size);
  GetTextMetricsW(device, &metrics);
  image.glyph = {size.cx, size.cy, 0, static_cast<float>(metrics.tmDescent),
                 static_cast<float>(size.cx)};
  image.stride = (size.cx + 15) / 16 * 2;
  image.rows.resize(image.stride * size.cy);

  HDC memory = CreateCompatibleDC(device);
  HBITMAP bitmap = CreateBitmap(size.cx, size.cy, 1, 1, nullptr);
  SelectObject(memory, bitmap);
  SelectObject(memory, GetCurrentObject(device, OBJ_FONT));
  SetBkColor(memory, RGB(0, 0, 0));
  SetTextColor(memory, RGB(255, 255, 255));
  is_wide ? TextOutW(memory, 0, 0, &wide, 1) : TextOutA(memory, 0, 0, &narrow, 1);
  DeleteDC(memory);
  GetBitmapBits(bitmap, static_cast<LONG>(image.rows.size()), image.rows.begin());
  DeleteObject(bitmap);
}

}  // namespace

void record_font_lists(HDC device, DWORD first, DWORD count, DWORD list, bool is_wide) {
  const KeptError kept;
  Vector<std::uint8_t> bits;
  for (DWORD i = 0; i < count; ++i) {
    GlyphImage image;
    if (!read_outline_glyph(device, first + i, is_wide, image)) {
      draw_glyph(device, first + i, is_wide, image);
    }
    Glyph& glyph = image.glyph;
    const std::size_t row_bytes = (glyph.width + 7) / 8;
    bits.resize(row_bytes * glyph.height);
    for (int row = 0; row < glyph.height; ++row) {
      std::memcpy(&bits[row * row_bytes], &image.rows[(glyph.height - 1 - row) * image.stride],
                  row_bytes);
    }
    glyph.bits = bits.empty() ? nullptr : bits.begin();
    record_glyph_list(list + i, glyph);
  }
}

}  // namespace glreel::shim::windows
