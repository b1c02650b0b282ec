#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "replayer/software/raster/arena.h"
#include "replayer/software/raster/texture.h"

namespace glreel::software::raster {

// A texture and its sampler as the kernels see them. It has been checked: level n is the base size
// shifted right by n, laid out as Image does, so any coordinates within that size are safe.
struct BoundTexture {
  TextureKind kind = TextureKind::k2D;
  FormatInfo format;    // Depth or stencil appears as the first colour component.
  int texel_shift = 0;  // log2 of the bytes in a texel.
  int width = 0, height = 0, layers = 0, samples = 1;
  int level_count = 0;
  int faces = 1;
  const std::byte* const* images = nullptr;  // By level * faces + face.
  // Components that the format lacks have been replaced by kZero or kOne.
  std::array<Swizzle, 4> swizzle{};
  // Filters that the format does not allow are nearest, and the border is within its range.
  Sampler sampler;
  // 2D, rectangle or cube, without anisotropy or a wrap mode that mirrors and clamps.
  bool is_simple = false;
  bool has_byte_components = false;  // Unsigned, normalised and linear.
  // By axis: the last half texel filters with the border or with another face, not with itself.
  std::array<bool, 2> looks_beyond_edge{};
};

// Null if the binding has no view, or no usable base level.
const BoundTexture* bind_texture(const TextureBinding& binding, Arena& arena);

}  // namespace glreel::software::raster
