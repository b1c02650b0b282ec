#pragma once

// The work that is done in vectors. The code is in kernels/, compiled once for each SIMD level.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "replayer/software/raster/commands.h"

namespace glreel::software::raster {

// Bits that say which clip planes a vertex is outside of.
namespace outside {
constexpr uint32_t kSides = 0xf;  // Left, bottom, right, top.
constexpr uint32_t kNear = 0x10;
constexpr uint32_t kFar = 0x20;
constexpr uint32_t kGuardBand = 0x40;  // Also behind the eye, or not a number.
constexpr int kFirstDistanceBit = 8;
constexpr uint32_t kDistances = 0xff00;
}  // namespace outside

// Takes columns of vertices from clip to window coordinates. All have room for whole vectors.
struct Projection {
  uint32_t count = 0;
  std::array<const float*, 4> clip{};
  std::array<const float*, shader::kMaxClipDistances> distances{};  // Null where disabled.
  const ViewportRecord* viewport = nullptr;
  bool depth_zero_to_one = false;

  std::array<float*, 4> window{};     // x, y, z and 1 / w.
  std::array<int32_t*, 2> snapped{};  // As Triangle::x and y.
  uint32_t* outcodes = nullptr;
};

struct TileJob {
  const Target* target = nullptr;
  int x = 0, y = 0, layer = 0;  // Of its first pixel.
  std::span<const Command* const> commands;
};

// What one thread needs to draw tiles.
struct TileMemory {
  shader::Batch batch;
  std::vector<uint32_t> planes;
};

struct Kernels {
  shader::Engine run_program;
  // A null texture gives (0, 0, 0, 1).
  void (*look_up)(const BoundTexture* texture, const shader::LookupStep& lookup,
                  shader::Batch& batch);
  void (*project)(const Projection& projection);
  // Clamps floats to [0, 1]; `count` is rounded up to whole vectors.
  void (*saturate)(uint32_t* words, uint32_t count);
  void (*draw_tile)(const TileJob& job, TileMemory& memory);
};

Kernels kernels_for(shader::SimdLevel level);

}  // namespace glreel::software::raster
