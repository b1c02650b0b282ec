#pragma once

// What each texture unit has for fixed function: coordinate generation and the environment. GL 4.6
// compatibility, 12.1.3 and 16.1.

#include <array>

#include "replayer/software/gl/context/parameters.h"

namespace glreel::software::gl {

// For s, t, r and q.
struct TexGen {
  std::array<GLenum, 4> modes{GL_EYE_LINEAR, GL_EYE_LINEAR, GL_EYE_LINEAR, GL_EYE_LINEAR};
  std::array<Vec4, 4> object_planes{Vec4{1, 0, 0, 0}, Vec4{0, 1, 0, 0}};
  std::array<Vec4, 4> eye_planes = object_planes;
};

// One of the two halves of GL_COMBINE. The fourth argument is that of NV_texture_env_combine4.
struct Combiner {
  GLenum function = GL_MODULATE;
  std::array<GLenum, 4> sources{GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT, GL_ZERO};
  std::array<GLenum, 4> operands;
  uint32_t scale = 1;
};

struct TexEnv {
  GLenum mode = GL_MODULATE;
  Vec4 color{};  // Not clamped.
  Combiner rgb{.operands = {GL_SRC_COLOR, GL_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_COLOR}};
  Combiner alpha{.operands = {GL_SRC_ALPHA, GL_SRC_ALPHA, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA}};
};

struct FixedUnits {
  std::array<TexGen, kMaxFixedTextureUnits> generation;
  std::array<TexEnv, kMaxFixedTextureUnits> environments;
  std::array<float, kMaxCombinedTextureUnits> lod_bias{};
};

// GL_TEXTURE_LOD_BIAS of glTexEnv.
float unit_lod_bias(Context& context, unsigned unit);

}  // namespace glreel::software::gl
