#pragma once

// WGL names a drawable by a device context, and a window has many of those.

#include "interceptor/shim/window_system.h"
#include "interceptor/shim/windows/process.h"

namespace glreel::shim::windows {

// The same for all device contexts of one window.
Native drawable_of(HDC device);
// The last one that drawable_of() saw for it.
HDC device_of(Native drawable);

void add_pbuffer(HANDLE pbuffer, HDC device, Extent extent);
// Gives its drawable.
Native remove_pbuffer(HANDLE pbuffer);

std::optional<Extent> measure_drawable(const Surface& surface);

// More is known of it while a context is current.
format::PixelFormat pixel_format_of(HDC device, int index);

}  // namespace glreel::shim::windows
