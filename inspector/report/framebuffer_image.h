#pragma once

#include "format/function_table.h"
#include "inspector/analysis/frame.h"
#include "replayer/image/image.h"

namespace glreel::report {

// Reads a target's image from framebuffer `name` of the current context, and leaves that context's
// state as it was. Depth becomes grey, stretched over the range that it uses. Empty for images that
// have no such picture: integers and stencil.
image::Image read_framebuffer_image(const format::FunctionTable& gl, GLuint name,
                                    const analysis::Target& target);

}  // namespace glreel::report
