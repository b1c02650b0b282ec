#include "interceptor/shim/posix/x11.h"

#include <dlfcn.h>

#include <cstdlib>

#include "interceptor/shim/lock.h"
#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/thread.h"
#include "interceptor/shim/vector.h"

// After the others: it defines common words as macros.
#include <X11/Xlib.h>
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
  const Passage passage;
  closing_display(display);
  // GLX is about to free the context, current or not.
  abandon_context_of(display);
  const Locked locked(displays_lock);
  watched_displays.erase_if([&](const Display* other) { return other == display; });
  return 0;
}

}  // namespace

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
