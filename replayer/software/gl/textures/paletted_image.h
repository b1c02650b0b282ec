#pragma once

// OES_compressed_paletted_texture, which is part of GLES 1.1.

#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {

inline bool is_paletted(GLenum format) {
  return format >= GL_PALETTE4_RGB8_OES && format <= GL_PALETTE8_RGB5_A1_OES;
}

// The data is a palette, and then the indices of 1 - `image.level` levels.
GlError paletted_tex_image(Context& context, const TextureCall& call, const NewImage& image,
                           GLsizei size, const void* data);

}  // namespace glreel::software::gl
