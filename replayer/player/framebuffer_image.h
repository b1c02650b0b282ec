#pragma once

// Pictures of framebuffer objects. Each function works in the current context, and leaves its state
// as it was.

#include "format/function_table.h"
#include "replayer/image/image.h"

namespace glreel::player {

// One image of a framebuffer.
struct Attachment {
  int width = 0;
  int height = 0;
  int color_attachment = 0;  // Below 0 for depth.
};

// The image that framebuffer `name` reads colours from, or else the first that it draws to. Its
// depth image if there is no such, and 0 by 0 if it has none at all.
Attachment find_attachment(const format::FunctionTable& gl, GLuint name, bool for_reading);

// Depth becomes grey, stretched over the range that it uses. Empty for images that have no such
// picture: integers and stencil.
image::Image read_framebuffer_image(const format::FunctionTable& gl, GLuint name,
                                    const Attachment& target);

}  // namespace glreel::player
