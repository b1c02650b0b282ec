#pragma once

#include "replayer/software/gl/fixed/fog.h"
#include "replayer/software/shader/ir.h"

namespace glreel::software::gl {

// A Combiner in less room. Every GL enum that one holds fits 16 bits.
struct CombinerKey {
  uint16_t function = 0;
  std::array<uint16_t, 4> sources{};
  std::array<uint16_t, 4> operands{};
  uint16_t scale = 1;
};

// The two functions of GL_COMBINE4_NV, which have no enums of their own.
constexpr uint16_t kSumOfProducts = 1;
constexpr uint16_t kSignedSumOfProducts = 2;

struct UnitKey {
  shader::TextureKind kind{};
  bool enabled = false;
  bool projective = false;
  bool shadow = false;
  CombinerKey rgb;
  CombinerKey alpha;
};

// The state that decides a program's code. What it does not depend on keeps its default.
struct FragmentKey {
  uint16_t fog_mode = 0;  // 0 if there is no fog.
  bool color_sum = false;
  bool clamp = false;
  // Masks of the colours and texture coordinates that are uniforms, since no stage writes them.
  uint8_t constant_colors = 0;
  uint8_t constant_tex_coords = 0;
  std::array<UnitKey, kMaxFixedTextureUnits> units;
};

struct FragmentUniforms {
  FogParameters fog;
  std::array<Vec4, kMaxFixedTextureUnits> environment_colors;
  std::array<Vec4, 2> colors;
  std::array<Vec4, kMaxFixedTextureUnits> tex_coords;
};

// The coordinates that a unit's look-up reads, as a mask of s, t, r and q.
uint8_t coordinates_read(const UnitKey& unit);

shader::Program generate_fragment_program(const FragmentKey& key);

}  // namespace glreel::software::gl
