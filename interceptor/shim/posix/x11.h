#pragma once

// The little that the shim needs of Xlib, found at run time in the copy that the program loaded.

#include <cstdint>
#include <optional>

#include "interceptor/shim/window_system.h"

namespace glreel::shim::posix {

// Has closing_display() called when the program closes `display`.
void watch_display(void* display);

bool can_measure_windows();
// Nothing if the window or pixmap is gone: the program's error handler does not hear of it.
std::optional<Extent> measure_window(void* display, std::uintptr_t window);

// Records the display lists that glXUseXFont has made.
void record_font_lists(void* display, std::uintptr_t font, int first, int count, int first_list);

}  // namespace glreel::shim::posix
