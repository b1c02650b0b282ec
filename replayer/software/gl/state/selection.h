#pragma once

// Selection mode, in which primitives are tested against the view volume and not drawn. GL 4.6
// compatibility, 21.2.

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// GL_RENDER, GL_SELECT or GL_FEEDBACK.
GLenum render_mode(Context& context);

// Notes a hit at that window depth, if in selection mode.
void record_hit(Context& context, float depth);

}  // namespace glreel::software::gl
