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
// The extra words spread the planes over the cache's sets.
constexpr uint32_t kPlaneWords = kTileSize * kTileSize + 80;

// Within a block, by lane.
constexpr int32_t kBlockX[16] = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
constexpr int32_t kBlockY[16] = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};

// From the pixel's centre, in eighths of a pixel: the standard pattern, for rows stored bottom up.
constexpr int32_t kSampleX[kMultisampleCount] = {-1, 3, -3, 1};
constexpr int32_t kSampleY[kMultisampleCount] = {-3, -1, 1, 3};

// A queued quad is one word, so that a vector can load several: its index in a plane, above four
// bits of coverage for each sample.
constexpr int kQuadIndexShift = 16;
constexpr uint32_t make_quad(uint32_t index, uint32_t coverage) {
  return (index << kQuadIndexShift) + coverage;
}
constexpr uint32_t quad_index(uint32_t quad) { return quad >> kQuadIndexShift; }
constexpr uint16_t quad_coverage(uint32_t quad) { return static_cast<uint16_t>(quad); }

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

  // The batch: a part of `queue`. Its length rounded up to four still holds valid quads.
  uint32_t* quads;
  uint32_t quad_count;
  uint32_t run_count;
  uint32_t marked_quads;  // Those of the batch that are in `waiting`.
  Run runs[kBatchQuads + 1];
  uint32_t queue[2 * kTileQuads + 2 * kBatchQuads];
  // By quad: the samples in the batch. A draw that reads what it writes never has one there twice.
  uint16_t waiting[kTileQuads];

  uint32_t* plane(uint32_t index) const { return planes + size_t{index} * kPlaneWords; }
};

// One word for each lane of a batch, with a register's room at the end.
struct alignas(64) Column {
  uint32_t at[kRegisterWords];
};

// The batch's fragments between the stages.
struct Fragments {
  uint32_t count;
  bool contiguous;                    // The quads follow each other in the planes too.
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
// The batch's quads of a plane, and back in order. Only the set bits of `bits` are written.
void gather_quads(const Tile& tile, const uint32_t* plane, Column& out);
void scatter_quads(const Tile& tile, uint32_t* plane, const Column& values, const Column& bits);

// interpolation.cpp: fills the fragment program's input registers.
void interpolate(const Tile& tile, const Fragments& fragments);

// fragments.cpp.
void shade_and_merge(Tile& tile);

// blending.cpp. `source` has the colour's four columns, and then those of the second colour.
void merge_color(const Tile& tile, const Fragments& fragments, const ColorRecord& color,
                 const uint32_t* const* source);

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
