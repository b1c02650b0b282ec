#pragma once

#include "interceptor/shim/windows/process.h"

namespace glreel::shim::windows {

// Records the display lists that wglUseFontBitmaps has made from the device's font.
void record_font_lists(HDC device, DWORD first, DWORD count, DWORD list, bool is_wide);

}  // namespace glreel::shim::windows
