#pragma once

#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {

// Replaces the levels below the base level of one face. Pointers to the texture's images go stale.
void generate_face_mipmaps(Context& context, Texture& texture, int face);

}  // namespace glreel::software::gl
