#pragma once

// Records as people read them.

#include <string>

#include "format/records.h"

namespace glreel::format {

// "GL_INVALID_ENUM", or "0x1234" for a value that has no name.
std::string enum_text(std::uint32_t value);
// "OpenGL 3.3 core", "OpenGL ES 2.0"
std::string version_text(const ContextCreated& context);
// "RGBA 8/8/8/8, depth 24, stencil 8, 4 samples"
std::string pixel_format_text(const PixelFormat& format);
// "the program exited with status 0"
std::string ending_text(const End& end);

}  // namespace glreel::format
