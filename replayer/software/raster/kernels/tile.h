#pragma once

// The state of one thread while it draws one tile.
//
// A plane holds the tile's 4x4 blocks row by row, each block as its four 2x2 quads, so that both a
// block and a quad are contiguous. Coverage and early tests work on blocks. The quads that survive,
// from any number of triangles, are collected in a batch, which is shaded and merged as a whole.

#include "replayer/software/raster/kernels.h"
#include "replayer/software/raster/kernels/texels.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {

using shader::kBatchLanes;
using shader::kRegisterWords;

constexpr int kBlocksAcross = kTileSize / 4;
constexpr uint32_t kTileQuads = kTileSize * kTileSize / 4;
constexpr uint32_t kBatchQuads = kBatchLanes / 4;
// With room for one more quad, which unused lanes point at. It also spreads planes over the cache.
constexpr uint32_t kPlaneWords = kTileSize * kTileSize + 80;

// Within a block, by lane.
constexpr int32_t kBlockX[16] = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
constexpr int32_t kBlockY[16] = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};

// From the pixel's centre, in eighths of a pixel: the standard pattern, for rows stored bottom up.
constexpr int32_t kSampleX[kMultisampleCount] = {-1, 3, -3, 1};
constexpr int32_t kSampleY[kMultisampleCount] = {-3, -1, 1, 3};

// Quads of one triangle that follow each other in the batch.
struct Run {
  const Triangle* triangle;
  uint32_t first_quad;
};

struct Tile {
  const Target* target;
  int x, y, layer;
  uint32_t* planes;
  shader::Batch* batch;
  uint32_t loaded;  // Bits, by surface.
  uint32_t changed;
  const DrawRecord* draw;
  uint64_t samples_passed;
  int32_t sample_x[kMultisampleCount], sample_y[kMultisampleCount];  // For this draw, in eighths.

  // A quad is its index in a plane times 2^16, plus four bits of coverage for each sample.
  alignas(64) uint32_t quads[kBatchQuads + 16];
  uint32_t quad_count;
  uint32_t run_count;
  Run runs[kBatchQuads + 1];
  // By block: the pixels that are in the batch. A batch never holds a sample twice, so its order
  // does not matter.
  uint16_t waiting[kMultisampleCount][kBlocksAcross * kBlocksAcross];

  uint32_t* plane(uint32_t index) const { return planes + size_t{index} * kPlaneWords; }
};

// One word for each lane of a batch, with a register's room at the end.
struct alignas(64) Column {
  uint32_t at[kRegisterWords];
};

// The batch's fragments between the stages.
struct Fragments {
  uint32_t count;
  Column x, y;                        // Within the tile, as floats.
  Column covered[kMultisampleCount];  // Booleans.
};

HWY_INLINE Floats evaluate(const Plane& plane, Floats x, Floats y) {
  return floats(plane.at_origin) + floats(plane.dx) * x + floats(plane.dy) * y;
}

// sampler.cpp.
void look_up(const BoundTexture* texture, const shader::LookupStep& lookup, shader::Batch& batch);

// tile_memory.cpp. A surface is read from its image when it is first needed.
void load_surfaces(Tile& tile, uint32_t surfaces);
void store_surfaces(const Tile& tile);
void clear_tile(Tile& tile, const ClearCommand& clear);
// The batch's quads of a plane, and back. Two triangles may share a quad, so changes are given as
// the bits to flip.
void gather_quads(const Tile& tile, const uint32_t* plane, Column& out);
void change_quads(const Tile& tile, uint32_t* plane, const Column& flipped_bits);

// interpolation.cpp: fills the fragment program's input registers.
void interpolate(const Tile& tile, const Fragments& fragments);

// fragments.cpp: shades and merges the batch, and empties it.
void finish_batch(Tile& tile);

// blending.cpp. `source` has the colour's four columns, and then those of the second colour.
void merge_color(const Tile& tile, const Fragments& fragments, const ColorRecord& color,
                 const uint32_t* const* source);

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
