#pragma once

// What a draw samples. Each draw asks, so an answer is kept for as long as it holds.

#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// What a look-up of that kind samples on a unit: the bound texture with its own parameters or the
// unit's sampler object, and the unit's bias added. The view is null if the texture is incomplete.
// The view's swizzle gives colours as GLSL sees them: luminance is (L, L, L, 1).
raster::TextureBinding texture_binding(Context& context, unsigned unit, raster::TextureKind kind);
// The base format of that texture, such as GL_LUMINANCE_ALPHA; for depth, its depth texture mode.
GLenum texture_base_format(Context& context, unsigned unit, raster::TextureKind kind);

}  // namespace glreel::software::gl
