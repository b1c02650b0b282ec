#include "interceptor/shim/posix/x11.h"

#include <dlfcn.h>

#include <cstdlib>

#include "interceptor/shim/glyph_lists.h"
#include "interceptor/shim/lock.h"
#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/thread.h"
#include "interceptor/shim/vector.h"

// After the others: it defines common words as macros.
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <xcb/xproto.h>

extern "C" {
// From headers that would bring in much else.
xcb_connection_t* XGetXCBConnection(Display* display);
void* XESetCloseDisplay(Display* display, int extension, int (*callback)(Display*, XExtCodes*));
}

#define GLREEL_X11(library, name) \
  reinterpret_cast<decltype(&(name))>(load_once<&(name)>(library, #name))

namespace glreel::shim::posix {
namespace {

constexpr char kXlib[] = "libX11.so.6";
constexpr char kXlibXcb[] = "libX11-xcb.so.1";
constexpr char kXcb[] = "libxcb.so.1";

constinit Lock displays_lock;
constinit LastingVector<Display*> watched_displays;

template <auto Function>
void* load_once(const char* library, const char* name) {
  static constinit std::atomic<void*> symbol = nullptr;
  static constinit std::atomic<bool> tried = false;
  if (!tried) {
    if (void* handle = dlopen(library, RTLD_LAZY)) symbol = find_symbol(handle, name);
    tried = true;
  }
  return symbol;
}

// Xlib calls these in the reverse order of their registration, so GLX still works here.
int on_display_closing(Display* display, XExtCodes* /*codes*/) {
  const BusyScope busy;
  closing_display(display);
  // GLX is about to free the context, current or not.
  abandon_context_of(display);
  const Locked locked(displays_lock);
  watched_displays.erase_if([&](const Display* other) { return other == display; });
  return 0;
}

// Null for a character that the font lacks.
const XCharStruct* metrics_of(const XFontStruct& font, unsigned character) {
  const unsigned row = (character >> 8) - font.min_byte1;
  const unsigned column = (character & 0xff) - font.min_char_or_byte2;
  const unsigned columns = font.max_char_or_byte2 - font.min_char_or_byte2 + 1;
  if (row > font.max_byte1 - font.min_byte1 || column >= columns) return nullptr;
  return font.per_char != nullptr ? &font.per_char[row * columns + column] : &font.min_bounds;
}

// Has the server draw the character, and puts its pixels in `bits`.
void draw_character(Display* display, Font font, unsigned character, const Glyph& glyph,
                    Vector<std::uint8_t>& bits) {
  const int row_bytes = (glyph.width + 7) / 8;
  bits.resize(row_bytes * glyph.height);
  std::fill(bits.begin(), bits.end(), 0);
  const Pixmap pixmap = GLREEL_X11(kXlib, XCreatePixmap)(display, DefaultRootWindow(display),
                                                         glyph.width, glyph.height, 1);
  XGCValues values{};
  values.font = font;
  GC pen = GLREEL_X11(kXlib, XCreateGC)(display, pixmap, GCFont | GCForeground, &values);
  GLREEL_X11(kXlib, XFillRectangle)(display, pixmap, pen, 0, 0, glyph.width, glyph.height);
  GLREEL_X11(kXlib, XSetForeground)(display, pen, 1);
  const XChar2b text{static_cast<unsigned char>(character >> 8),
                     static_cast<unsigned char>(character)};
  const int x = static_cast<int>(glyph.x_origin);
  const int baseline = glyph.height - 1 - static_cast<int>(glyph.y_origin);
  GLREEL_X11(kXlib, XDrawString16)(display, pixmap, pen, x, baseline, &text, 1);
  if (XImage* image = GLREEL_X11(kXlib, XGetImage)(display, pixmap, 0, 0, glyph.width, glyph.height,
                                                   1, XYPixmap)) {
    for (int row = 0; row < glyph.height; ++row) {
      for (int column = 0; column < glyph.width; ++column) {
        if (XGetPixel(image, column, glyph.height - 1 - row) == 0) continue;
        bits[row * row_bytes + column / 8] |= 0x80 >> column % 8;
      }
    }
    XDestroyImage(image);
  }
  GLREEL_X11(kXlib, XFreeGC)(display, pen);
  GLREEL_X11(kXlib, XFreePixmap)(display, pixmap);
}

}  // namespace

// GLX puts a glyph's origin at its descent less one.
void record_font_lists(void* opaque, std::uintptr_t font, int first, int count, int first_list) {
  auto* display = static_cast<Display*>(opaque);
  XFontStruct* description = GLREEL_X11(kXlib, XQueryFont)(display, font);
  if (description == nullptr) return;
  Vector<std::uint8_t> bits;
  for (int i = 0; i < count; ++i) {
    const XCharStruct* found = metrics_of(*description, first + i);
    const XCharStruct& metrics = found != nullptr ? *found : description->max_bounds;
    Glyph glyph{.advance = static_cast<float>(metrics.width)};
    const int width = metrics.rbearing - metrics.lbearing;
    const int height = metrics.ascent + metrics.descent;
    if (found != nullptr && width > 0 && height > 0) {
      glyph = {width, height, static_cast<float>(-metrics.lbearing),
               static_cast<float>(metrics.descent - 1), glyph.advance};
      draw_character(display, font, first + i, glyph, bits);
      glyph.bits = bits.begin();
    }
    record_glyph_list(first_list + i, glyph);
  }
  GLREEL_X11(kXlib, XFreeFontInfo)(nullptr, description, 1);
}

void watch_display(void* opaque) {
  auto* display = static_cast<Display*>(opaque);
  {
    const Locked locked(displays_lock);
    if (display == nullptr || watched_displays.contains(display)) return;
    watched_displays.push_back(display);
  }
  const auto add_extension = GLREEL_X11(kXlib, XAddExtension);
  if (const XExtCodes* codes = add_extension != nullptr ? add_extension(display) : nullptr) {
    GLREEL_X11(kXlib, XESetCloseDisplay)(display, codes->extension, on_display_closing);
  }
}

bool can_measure_windows() { return GLREEL_X11(kXlibXcb, XGetXCBConnection) != nullptr; }

std::optional<Extent> measure_window(void* display, std::uintptr_t window) {
  xcb_connection_t* connection =
      GLREEL_X11(kXlibXcb, XGetXCBConnection)(static_cast<Display*>(display));
  const xcb_get_geometry_cookie_t request = GLREEL_X11(kXcb, xcb_get_geometry)(connection, window);
  xcb_generic_error_t* error = nullptr;
  xcb_get_geometry_reply_t* reply =
      GLREEL_X11(kXcb, xcb_get_geometry_reply)(connection, request, &error);
  std::optional<Extent> extent;
  if (reply != nullptr) extent = Extent{reply->width, reply->height};
  std::free(reply);
  std::free(error);
  return extent;
}

}  // namespace glreel::shim::posix
