// Goes through a tile's commands, finds the samples that each triangle covers, and collects those
// that pass the early tests in batches.

#include <algorithm>
#include <atomic>
#include <bit>
#include <memory>

#include "replayer/software/raster/kernels/depth_stencil.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

// A sample is inside an edge where a * x + b * y + c >= 0, with x and y in pixels from the tile's
// corner. This is the usual edge function of sub-pixel coordinates divided by 256 and rounded down:
// whole pixels change that function by multiples of 256, so its sign is kept exactly.
template <int kSamples>
struct Edges {
  int32_t a[3], b[3], c[kSamples][3];
  int32_t greatest[3];  // The largest value in block (0, 0).
};

template <int kSamples>
HWY_INLINE void find_edges(const Tile& tile, const Triangle& triangle, Edges<kSamples>& edges) {
#pragma GCC unroll 3
  for (size_t e = 0; e < 3; ++e) {
    const size_t next = e == 2 ? 0 : e + 1;
    const int32_t a = triangle.y[e] - triangle.y[next];
    const int32_t b = triangle.x[next] - triangle.x[e];
    // A sample on an edge belongs to the triangle if that is a left edge or a bottom edge.
    const int32_t level_side = tile.draw->top_edges_inclusive ? -b : b;
    const bool inclusive = (a != 0 ? a : level_side) > 0;
    const int64_t at_corner = int64_t{a} * (tile.x * kSubpixels - triangle.x[e]) +
                              int64_t{b} * (tile.y * kSubpixels - triangle.y[e]) -
                              (inclusive ? 0 : 1);
    int32_t greatest = INT32_MIN;
    for (int s = 0; s < kSamples; ++s) {
      const int64_t shift =
          kSamples == 1
              ? 0
              : (int64_t{a} * tile.sample_x[s] + int64_t{b} * tile.sample_y[s]) * (kSubpixels / 8);
      // Beyond 2^30 the sign is the same all over the tile.
      edges.c[s][e] = static_cast<int32_t>(
          std::clamp<int64_t>((at_corner + shift) >> kSubpixelBits, -(1 << 30), 1 << 30));
      greatest = std::max(greatest, edges.c[s][e]);
    }
    edges.a[e] = a;
    edges.b[e] = b;
    edges.greatest[e] = greatest + 3 * (std::max(a, 0) + std::max(b, 0));
  }
}

// A block's lanes from column or row n on.
constexpr uint32_t kFromColumn[5] = {0xffff, 0xfafa, 0xf0f0, 0xa0a0, 0};
constexpr uint32_t kFromRow[5] = {0xffff, 0xffcc, 0xff00, 0xcc00, 0};

HWY_INLINE uint32_t lanes_between(const uint32_t (&from)[5], int first, int last) {
  return from[std::max(first, 0)] & ~from[std::min(last + 1, 4)];
}

uint32_t stipple_lanes(const std::array<uint32_t, 32>& pattern, int x, int y) {
  uint32_t lanes = 0;
  for (uint32_t i = 0; i < 16; ++i)
    lanes |= (pattern[(y + kBlockY[i]) % 32] >> (31 - (x + kBlockX[i]) % 32) & 1) << i;
  return lanes;
}

// kPlain leaves out what few draws have: stencil, stipple, queries, and no fragment program.
template <int kSamples, bool kPlain>
class TriangleWalk {
 public:
  HWY_INLINE TriangleWalk(Tile& tile, const Triangle& triangle)
      : tile_(tile),
        triangle_(triangle),
        draw_(*tile.draw),
        tests_(draw_.depth_stencil),
        viewport_(draw_.viewports[triangle.source.viewport]) {
    if (kPlain) tests_.tests_stencil = false;
    find_edges(tile, triangle, edges_);
    for (size_t e = 0; e < 3; ++e)
      steps_[e] = ints(edges_.a[e]) * load_ints(kBlockX) + ints(edges_.b[e]) * load_ints(kBlockY);
  }

  HWY_INLINE void run() {
    const int min_x = std::max(triangle_.box.min_x - tile_.x, 0);
    const int min_y = std::max(triangle_.box.min_y - tile_.y, 0);
    const int max_x = std::min(triangle_.box.max_x - tile_.x, kTileSize - 1);
    const int max_y = std::min(triangle_.box.max_y - tile_.y, kTileSize - 1);
    const uint32_t columns = (2U << max_x / 4) - (1U << min_x / 4);
    const bool is_narrow = max_x / 4 - min_x / 4 < 2;
    for (int y = min_y & ~3; y <= max_y; y += 4) {
      const uint32_t row_lanes = lanes_between(kFromRow, min_y - y, max_y - y);
      for (uint32_t blocks = is_narrow ? columns
                                       : columns & touched_blocks(y, min_x / 4, max_x / 4);
           blocks != 0; blocks &= blocks - 1) {
        const int x = 4 * std::countr_zero(blocks);
        block(x, y, row_lanes & lanes_between(kFromColumn, min_x - x, max_x - x));
      }
    }
  }

 private:
  // The blocks of a row that are not wholly outside one edge.
  HWY_INLINE uint32_t touched_blocks(int y, uint32_t first, uint32_t last) const {
    uint32_t blocks = 0;
    for (uint32_t i = first / kLanes * kLanes; i <= last; i += kLanes) {
      const Ints x = hn::ShiftLeft<2>(hn::Iota(kInts, 0) + ints(static_cast<int32_t>(i)));
      Ints signs = ints(0);
      for (size_t e = 0; e < 3; ++e)
        signs |= ints(edges_.greatest[e] + edges_.b[e] * y) + ints(edges_.a[e]) * x;
      blocks |= to_bits(signs > ints(-1)) << i;
    }
    return blocks;
  }

  HWY_INLINE uint32_t covered_lanes(int x, int y, int sample) const {
    uint32_t lanes = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < 16; i += kLanes) {
      Ints signs = ints(0);
#pragma GCC unroll 3
      for (size_t e = 0; e < 3; ++e) {
        signs |= steps_[e] + ints(edges_.c[sample][e] + edges_.a[e] * (x + kBlockX[i]) +
                                  edges_.b[e] * (y + kBlockY[i]));
      }
      lanes |= to_bits(signs > ints(-1)) << i;
    }
    return lanes;
  }

  HWY_INLINE uint32_t test_early(int x, int y, int sample, uint32_t lanes) const {
    const size_t at = (y / 4 * kBlocksAcross + x / 4) * 16;
    uint32_t* const depths = tile_.plane(tests_.depth_plane + sample * tests_.depth_words) + at;
    uint32_t* const stencils =
        tile_.plane(tests_.stencil_plane + sample * tests_.stencil_words) + at;
    uint32_t passed = 0;
    for (uint32_t i = 0; i < 16; i += kLanes) {
      Floats xs = to_floats(ints(tile_.x + x - triangle_.origin_x) + load_ints(kBlockX + i));
      Floats ys = to_floats(ints(tile_.y + y - triangle_.origin_y) + load_ints(kBlockY + i));
      if constexpr (kSamples > 1) {
        xs += floats(static_cast<float>(tile_.sample_x[sample]) / 8);
        ys += floats(static_cast<float>(tile_.sample_y[sample]) / 8);
      }
      const Ints depth = stored_depth(tests_, viewport_, evaluate(triangle_.depth, xs, ys));
      passed |= to_bits(test_depth_and_stencil(tests_, triangle_.source.back_facing, depth,
                                               from_bits(lanes >> i), depths + i, stencils + i,
                                               draw_.order == TestOrder::kEarly))
                << i;
    }
    return passed;
  }

  HWY_INLINE void block(int x, int y, uint32_t in_box) {
    if (!kPlain && draw_.stipple != nullptr && triangle_.source.shape == Source::kPolygon) {
      in_box &= stipple_lanes(*draw_.stipple, tile_.x + x, tile_.y + y);
    }
    const uint32_t index = y / 4 * kBlocksAcross + x / 4;
    uint32_t lanes[kSamples];
    uint32_t covered = 0;
    uint32_t overlap = 0;
    for (int s = 0; s < kSamples; ++s) {
      lanes[s] =
          kSamples == 1 || (draw_.sample_mask >> s & 1) != 0 ? covered_lanes(x, y, s) & in_box : 0;
      covered |= lanes[s];
      overlap |= lanes[s] & tile_.waiting[s][index];
    }
    if (covered == 0) return;
    if (overlap != 0 || tile_.quad_count > kBatchQuads - 4) finish_batch(tile_);
    if ((draw_.surfaces_used & ~tile_.loaded) != 0) load_surfaces(tile_, draw_.surfaces_used);
    if ((tests_.tests_depth || tests_.tests_stencil) && draw_.order != TestOrder::kLate) {
      covered = 0;
      for (int s = 0; s < kSamples; ++s) covered |= lanes[s] = test_early(x, y, s, lanes[s]);
      if (covered == 0) return;
    }
    if constexpr (!kPlain) {
      for (int s = 0; draw_.order == TestOrder::kEarly && s < kSamples; ++s)
        tile_.samples_passed += std::popcount(lanes[s]);
      if (draw_.program.code == nullptr) return;
    }
    add_quads(index, lanes);
  }

  HWY_INLINE void add_quads(uint32_t block, const uint32_t (&lanes)[kSamples]) {
    uint32_t count = tile_.quad_count;
    if (tile_.run_count == 0 || tile_.runs[tile_.run_count - 1].triangle != &triangle_) {
      tile_.runs[tile_.run_count++] = {&triangle_, count};
    }
    for (int s = 0; s < kSamples; ++s) tile_.waiting[s][block] |= lanes[s];
#pragma GCC unroll 4
    for (uint32_t quad = 0; quad < 4; ++quad) {
      uint32_t coverage = 0;
      for (int s = 0; s < kSamples; ++s) coverage |= (lanes[s] >> 4 * quad & 15) << 4 * s;
      tile_.quads[count] = (4 * block + quad) << 16 | coverage;
      count += coverage != 0 ? 1 : 0;
    }
    tile_.quad_count = count;
  }

  Tile& tile_;
  const Triangle& triangle_;
  const DrawRecord& draw_;
  DepthStencilRecord tests_;
  const ViewportRecord& viewport_;
  Edges<kSamples> edges_;
  Ints steps_[3];  // How each edge function changes from a vector's first lane to the others.
};

// Draws the triangles of the current draw from `command` on, and returns the command after them.
template <int kSamples, bool kPlain>
const Command* const* draw_triangles(Tile& tile, const Command* const* command,
                                     const Command* const* end) {
  for (; command != end && !(*command)->is_clear; ++command) {
    const auto& triangle = static_cast<const Triangle&>(**command);
    if (triangle.source.mesh->draw != tile.draw) break;
    if (end - command > 4) {
      __builtin_prefetch(command[4]);
      __builtin_prefetch(reinterpret_cast<const char*>(command[4]) + sizeof(Triangle) - 1);
    }
    TriangleWalk<kSamples, kPlain>(tile, triangle).run();
  }
  return command;
}

class TextureHost final : public shader::Host {
 public:
  explicit TextureHost(const DrawRecord& draw) : textures_(draw.program.textures) {}

  void look_up(const shader::LookupStep& lookup, shader::Batch& batch) override {
    HWY_NAMESPACE::look_up(textures_[lookup.texture], lookup, batch);
  }

 private:
  const BoundTexture* const* textures_;
};

const Command* const* draw_part(Tile& tile, const Command* const* command,
                                const Command* const* end) {
  const DrawRecord& draw = *static_cast<const Triangle*>(*command)->source.mesh->draw;
  tile.draw = &draw;
  tile.samples_passed = 0;
  for (int s = 0; s < kMultisampleCount; ++s) {
    tile.sample_x[s] = draw.multisample ? kSampleX[s] : 0;
    tile.sample_y[s] = draw.multisample ? kSampleY[s] * (tile.target->is_window ? -1 : 1) : 0;
  }
  TextureHost host(draw);
  const bool shades = draw.program.code != nullptr;
  if (shades) tile.batch->bind(*draw.program.code, draw.program.constants, host);

  if (tile.target->samples > 1) {
    command = draw_triangles<kMultisampleCount, false>(tile, command, end);
  } else if (shades && !draw.depth_stencil.tests_stencil && draw.stipple == nullptr &&
             draw.occlusion == nullptr) {
    command = draw_triangles<1, true>(tile, command, end);
  } else {
    command = draw_triangles<1, false>(tile, command, end);
  }
  finish_batch(tile);
  tile.changed |= draw.surfaces_written & tile.loaded;
  if (draw.occlusion != nullptr) {
    std::atomic_ref(draw.occlusion->samples)
        .fetch_add(tile.samples_passed, std::memory_order_relaxed);
  }
  return command;
}

}  // namespace

void draw_tile(const TileJob& job, TileMemory& memory) {
  const size_t words = size_t{job.target->plane_count + 1} * kPlaneWords;
  if (memory.planes.size() < words) memory.planes.resize(words);
  void* planes = memory.planes.data();
  size_t room = words;
  Tile tile{job.target,
            job.x,
            job.y,
            job.layer,
            static_cast<uint32_t*>(std::align(64, 1, planes, room)),
            &memory.batch};

  const Command* const* command = job.commands.data();
  const Command* const* const end = command + job.commands.size();
  while (command != end) {
    if ((*command)->is_clear) {
      clear_tile(tile, static_cast<const ClearCommand&>(**command++));
    } else {
      command = draw_part(tile, command, end);
    }
  }
  store_surfaces(tile);
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
