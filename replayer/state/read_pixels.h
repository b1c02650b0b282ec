#pragma once

// Images with their true values. These run in a desktop GL context that has nothing else to do.

#include <optional>
#include "replayer/state/live_gl.h"
#include "replayer/state/pixels.h"

namespace glreel::state {

// `aspect` is GL_COLOR, GL_DEPTH or GL_STENCIL, and 0 is the first of these that the image has.
// Samples are resolved. Each gives none if there is no such image, or GL does not give it out.
// `target` is a face, for a cube map.
std::optional<Pixels> read_texture_pixels(LiveGl& gl, GLuint name, GLenum target, GLint level,
                                          GLenum aspect);
std::optional<Pixels> read_renderbuffer_pixels(LiveGl& gl, GLuint name, GLenum aspect);
// Texture 0 is not shared, so this one runs in the program's own context, and leaves it as it was.
std::optional<Pixels> read_default_texture_pixels(LiveGl& gl, GLenum target, GLint level,
                                                  GLenum aspect);
// Of the current drawable.
std::optional<Pixels> read_window_pixels(LiveGl& gl, const format::Drawable& window, GLenum aspect);

}  // namespace glreel::state
