#pragma once

#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {

// The whole texels that a buffer texture has now.
int buffer_texture_width(const Texture& texture);
raster::TextureBinding buffer_texture_binding(Texture& texture);

}  // namespace glreel::software::gl
