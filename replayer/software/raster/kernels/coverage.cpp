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
      // Further from 0 than this, the sign is the same all over the tile.
      constexpr int64_t kFar = (1 << 30) - 1;
      edges.c[s][e] = static_cast<int32_t>(
          std::clamp<int64_t>((at_corner + shift) >> kSubpixelBits, -kFar, kFar));
      greatest = std::max(greatest, edges.c[s][e]);
    }
    edges.a[e] = a;
    edges.b[e] = b;
    edges.greatest[e] = greatest + 3 * (std::max(a, 0) + std::max(b, 0));
  }
}

uint32_t stipple_lanes(const std::array<uint32_t, 32>& pattern, int x, int y) {
  uint32_t lanes = 0;
  for (uint32_t i = 0; i < 16; ++i)
    lanes |= (pattern[(y + kBlockY[i]) % 32] >> (31 - (x + kBlockX[i]) % 32) & 1) << i;
  return lanes;
}

// What a walk has to do beside coverage. kAny has what few draws need: stencil, stipple and
// queries.
enum class Tests : uint8_t { kNone, kDepth, kAny };

// Goes over the blocks of one triangle. Whether a block has anything left is hard to predict, so
// there is no branch on it.
template <int kSamples, Tests kTests>
class TriangleWalk {
 public:
  HWY_INLINE TriangleWalk(Tile& tile, const Triangle& triangle)
      : tile_(tile),
        triangle_(triangle),
        draw_(*tile.draw),
        tests_(draw_.depth_stencil),
        depth_(triangle.depth),
        viewport_(draw_.viewports[triangle.source.viewport]),
        min_x_(std::max(triangle.box.min_x - tile.x, 0)),
        min_y_(std::max(triangle.box.min_y - tile.y, 0)),
        max_x_(std::min(triangle.box.max_x - tile.x, kTileSize - 1)),
        max_y_(std::min(triangle.box.max_y - tile.y, kTileSize - 1)),
        origin_x_(triangle.origin_x - tile.x),
        origin_y_(triangle.origin_y - tile.y),
        updates_(draw_.order == TestOrder::kEarly),
        planes_(tile.planes) {
    if (kTests != Tests::kAny) tests_.tests_stencil = false;
    if (kTests != Tests::kAny) tests_.tests_depth = kTests == Tests::kDepth;
    if (kTests == Tests::kAny && draw_.order == TestOrder::kLate)
      tests_.tests_depth = tests_.tests_stencil = false;
    find_edges(tile, triangle, edges_);
    for (size_t e = 0; e < 3; ++e)
      steps_[e] = ints(edges_.a[e]) * load_ints(kBlockX) + ints(edges_.b[e]) * load_ints(kBlockY);
  }

  // Appends the quads that survive, and returns the new end.
  HWY_INLINE uint32_t* run(uint32_t* out) {
    const uint32_t columns = (2U << (max_x_ >> 2)) - (1U << (min_x_ >> 2));
    const bool is_narrow = (max_x_ >> 2) - (min_x_ >> 2) < 3;
    for (int y = min_y_ & ~3; y <= max_y_; y += 4) {
      const uint32_t blocks = is_narrow ? columns : columns & touched_blocks(y);
      if (blocks == 0) continue;
      out = row(4 * std::countr_zero(blocks), 4 * static_cast<int>(std::bit_width(blocks)), y, out);
    }
    return out;
  }

 private:
  // The blocks of a row that are not wholly outside one edge.
  HWY_INLINE uint32_t touched_blocks(int y) const {
    static constexpr int32_t kLeftSides[kBlocksAcross] = {0,  4,  8,  12, 16, 20, 24, 28,
                                                          32, 36, 40, 44, 48, 52, 56, 60};
    uint32_t blocks = 0;
    for (uint32_t i = 0; i < kBlocksAcross; i += kLanes) {
      Ints signs = ints(0);
      for (size_t e = 0; e < 3; ++e)
        signs |= ints(edges_.greatest[e] + edges_.b[e] * y) +
                 ints(edges_.a[e]) * load_ints(kLeftSides + i);
      blocks |= to_bits(signs > ints(-1)) << i;
    }
    return blocks;
  }

  HWY_INLINE uint32_t* row(int x, int end, int y, uint32_t* out) {
    Ints values[3];  // Of sample 0, in the block's first vector.
    for (size_t e = 0; e < 3; ++e)
      values[e] = steps_[e] + ints(edges_.c[0][e] + edges_.a[e] * x + edges_.b[e] * y);
    Ints xs = ints(x) + load_ints(kBlockX);
    const Ints ys = ints(y) + load_ints(kBlockY);
    for (uint32_t block = (y >> 2) * kBlocksAcross + (x >> 2); x < end; x += 4, ++block) {
      uint32_t lanes[kSamples] = {};
      for (int s = 0; s < kSamples; ++s) {
        const uint32_t allowed = allowed_lanes(x, y, s);
        for (uint32_t i = 0; i < 16; i += kLanes) {
          const Ints at_x = xs + ints(kBlockX[i]);
          const Ints at_y = ys + ints(kBlockY[i]);
          Ints signs = (at_y - ints(min_y_)) | (ints(max_y_) - at_y) | (at_x - ints(min_x_)) |
                       (ints(max_x_) - at_x);
          for (size_t e = 0; e < 3; ++e) {
            signs |= values[e] + ints(edges_.c[s][e] - edges_.c[0][e] + edges_.a[e] * kBlockX[i] +
                                      edges_.b[e] * kBlockY[i]);
          }
          Mask covered = signs > ints(-1);
          if (kTests == Tests::kAny) covered = hn::And(covered, from_bits(allowed >> i));
          lanes[s] |= to_bits(test(covered, at_x, at_y, 16 * block + i, s)) << i;
        }
        if (kTests == Tests::kAny && updates_) tile_.samples_passed += std::popcount(lanes[s]);
      }
      out = append_quads(block, lanes, out);
      for (size_t e = 0; e < 3; ++e) values[e] += ints(4 * edges_.a[e]);
      xs += ints(4);
    }
    return out;
  }

  HWY_INLINE uint32_t allowed_lanes(int x, int y, int sample) const {
    if (kTests != Tests::kAny) return ~0U;
    if ((draw_.sample_mask >> sample & 1) == 0) return 0;
    const bool stippled = draw_.stipple != nullptr && triangle_.source.shape == Source::kPolygon;
    return stippled ? stipple_lanes(*draw_.stipple, tile_.x + x, tile_.y + y) : ~0U;
  }

  HWY_INLINE Mask test(Mask covered, Ints x, Ints y, size_t at, int sample) const {
    if (!tests_.tests_depth && !tests_.tests_stencil) return covered;
    Floats xs = to_floats(x - ints(origin_x_));
    Floats ys = to_floats(y - ints(origin_y_));
    if constexpr (kSamples > 1) {
      xs += floats(static_cast<float>(tile_.sample_x[sample]) / 8);
      ys += floats(static_cast<float>(tile_.sample_y[sample]) / 8);
    }
    return test_depth_and_stencil(
        tests_, triangle_.source.back_facing,
        stored_depth(tests_, viewport_, evaluate(depth_, xs, ys)), covered,
        planes_ + (tests_.depth_plane + sample * tests_.depth_words) * size_t{kPlaneWords} + at,
        planes_ + (tests_.stencil_plane + sample * tests_.stencil_words) * size_t{kPlaneWords} + at,
        updates_);
  }

  static HWY_INLINE uint32_t* append_quads(uint32_t block, const uint32_t (&lanes)[kSamples],
                                           uint32_t* out) {
    for (uint32_t quad = 0; quad < 4; ++quad) {
      uint32_t coverage = 0;
      for (int s = 0; s < kSamples; ++s) coverage |= (lanes[s] >> 4 * quad & 15) << 4 * s;
      *out = make_quad(4 * block + quad, coverage);
      out += coverage != 0 ? 1 : 0;
    }
    return out;
  }

  // Copies, which the compiler can keep in registers across the stores to the tile.
  Tile& tile_;
  const Triangle& triangle_;
  const DrawRecord& draw_;
  DepthStencilRecord tests_;
  Plane depth_;
  ViewportRecord viewport_;
  int min_x_, min_y_, max_x_, max_y_, origin_x_, origin_y_;
  bool updates_;
  uint32_t* planes_;
  Edges<kSamples> edges_;
  Ints steps_[3];  // How each edge function changes from a vector's first lane to the others.
};

void finish_batch(Tile& tile) {
  if (tile.quad_count == 0) return;
  shade_and_merge(tile);
  for (uint32_t i = 0, count = tile.marked_quads; i < count; ++i)
    tile.waiting[quad_index(tile.quads[i])] = 0;
  tile.quads += tile.quad_count;
  tile.quad_count = tile.run_count = tile.marked_quads = 0;
}

// Takes the triangle's quads, which follow the batch's in the queue, and finishes each full batch.
void add_to_batches(Tile& tile, const Triangle& triangle, uint32_t count) {
  const bool ordered = tile.draw->reads_what_it_writes;
  if (ordered && tile.quad_count != 0) {
    const uint32_t* const added = tile.quads + tile.quad_count;
    uint32_t overlap = 0;
    for (uint32_t i = 0, n = std::min(count, kBatchQuads - tile.quad_count); i < n; ++i)
      overlap |= tile.waiting[quad_index(added[i])] & quad_coverage(added[i]);
    if (overlap != 0) finish_batch(tile);
  }
  while (count != 0) {
    const uint32_t taken = std::min(count, kBatchQuads - tile.quad_count);
    tile.runs[tile.run_count++] = {&triangle, tile.quad_count};
    tile.quad_count += taken;
    count -= taken;
    if (tile.quad_count == kBatchQuads) finish_batch(tile);
  }
  if (ordered) {
    for (uint32_t i = tile.marked_quads, n = tile.quad_count; i < n; ++i)
      tile.waiting[quad_index(tile.quads[i])] |= quad_coverage(tile.quads[i]);
    tile.marked_quads = tile.quad_count;
  }
  // The next triangle may add a whole tile of quads.
  if (tile.quads >= tile.queue + kTileQuads) {
    std::memcpy(tile.queue, tile.quads, kBatchQuads * sizeof(uint32_t));
    tile.quads = tile.queue;
  }
}

// Draws the triangles of the current draw from `command` on, and returns the command after them.
template <int kSamples, Tests kTests>
HWY_NOINLINE const Command* const* draw_triangles(Tile& tile, const Command* const* command,
                                                  const Command* const* end) {
  for (; command != end && (*command)->draw == tile.draw; ++command) {
    const auto& triangle = static_cast<const Triangle&>(**command);
    if (end - command > 6) {
      for (const size_t offset : {size_t{0}, size_t{64}, sizeof(Triangle) - 1}) {
        __builtin_prefetch(reinterpret_cast<const char*>(command[6]) + offset);
      }
    }
    uint32_t* const first = tile.quads + tile.quad_count;
    const auto count =
        static_cast<uint32_t>(TriangleWalk<kSamples, kTests>(tile, triangle).run(first) - first);
    if (count != 0 && tile.draw->program.code != nullptr) add_to_batches(tile, triangle, count);
  }
  return command;
}

class TextureLookups final : public shader::ShaderCallbacks {
 public:
  explicit TextureLookups(const DrawRecord& draw) : textures_(draw.program.textures) {}

  void look_up(const shader::LookupStep& lookup, shader::Batch& batch) override {
    HWY_NAMESPACE::look_up(textures_[lookup.texture], lookup, batch);
  }

 private:
  const BoundTexture* const* textures_;
};

const Command* const* draw_part(Tile& tile, const Command* const* command,
                                const Command* const* end) {
  const DrawRecord& draw = *(*command)->draw;
  tile.draw = &draw;
  tile.samples_passed = 0;
  for (int s = 0; s < kMultisampleCount; ++s) {
    tile.sample_x[s] = draw.multisample ? kSampleX[s] : 0;
    tile.sample_y[s] = draw.multisample ? kSampleY[s] * (tile.target->is_window ? -1 : 1) : 0;
  }
  TextureLookups callbacks(draw);
  const bool shades = draw.program.code != nullptr;
  if (shades) tile.batch->bind(*draw.program.code, draw.program.constants, callbacks);

  load_surfaces(tile, draw.surfaces_used);
  if (tile.target->samples > 1) {
    command = draw_triangles<kMultisampleCount, Tests::kAny>(tile, command, end);
  } else if (draw.depth_stencil.tests_stencil || draw.stipple != nullptr ||
             draw.occlusion != nullptr) {
    command = draw_triangles<1, Tests::kAny>(tile, command, end);
  } else if (draw.depth_stencil.tests_depth && draw.order != TestOrder::kLate) {
    command = draw_triangles<1, Tests::kDepth>(tile, command, end);
  } else {
    command = draw_triangles<1, Tests::kNone>(tile, command, end);
  }
  finish_batch(tile);
  tile.quads = tile.queue;
  tile.changed |= draw.surfaces_written;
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

  tile.quads = tile.queue;

  const Command* const* command = job.commands.data();
  const Command* const* const end = command + job.commands.size();
  while (command != end) {
    if ((*command)->draw == nullptr) {
      clear_tile(tile, static_cast<const ClearCommand&>(**command++));
    } else {
      command = draw_part(tile, command, end);
    }
  }
  store_surfaces(tile);
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
