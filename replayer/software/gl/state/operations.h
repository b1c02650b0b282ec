#pragma once

// What every command that writes to a framebuffer, or reads from one, does first.

#include "replayer/software/gl/context/observer.h"

namespace glreel::software::gl {

constexpr GLbitfield kAllBuffers =
    GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

// Call once for each valid command that writes to the draw framebuffer, before it does, even where
// the device draws nothing. `buffers` has the bits of glClear. False if conditional rendering,
// rasterizer discard or the render mode drops the command.
bool begin_operation(Context& context, Operation operation, GLbitfield buffers,
                     const Destination& destination = {});

// Tells the observer that a valid command reads the colours of a rectangle.
void note_color_read(Context& context, Framebuffer& framebuffer, const raster::Rect& rect);

// The whole pixels between two corners, whatever their order and size.
raster::Rect rect_between(double x0, double y0, double x1, double y1);

}  // namespace glreel::software::gl
