// Takes a batch of quads through its program and the per-fragment operations (GL 4.6, 17.3).

#include <algorithm>
#include <atomic>

#include "replayer/software/raster/kernels/depth_stencil.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

namespace result = shader::result;

constexpr Column filled_column(uint32_t word) {
  Column column{};
  for (uint32_t& lane : column.at) lane = word;
  return column;
}

constexpr Column kZeros = filled_column(0);
constexpr Column kOnes = filled_column(0x3f800000);

void spread_quads(Tile& tile, Fragments& out) {
  static constexpr int32_t kQuadOfLane[16] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};
  static constexpr int32_t kBitOfLane[16] = {1, 2, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8};

  tile.runs[tile.run_count].first_quad = tile.quad_count;
  const uint32_t count = out.count = 4 * tile.quad_count;
  const uint32_t* const batch = tile.quads;
  // The quads of one triangle come in the order of the planes.
  out.contiguous =
      tile.run_count == 1 && count % 16 == 0 &&
      quad_index(batch[tile.quad_count - 1]) - quad_index(batch[0]) == tile.quad_count - 1;
  const int samples = tile.target->samples;
  const auto spread = hn::SetTableIndices(kInts, kQuadOfLane);
  // Up to a multiple of four quads, as gather_quads() and scatter_quads() go.
  for (uint32_t i = 0; i < ((count + 15) & ~15U); i += kLanes) {
    const Mask in_batch = load_ints(kQuadOfLane) < ints(static_cast<int32_t>(count - i) / 4);
    const Ints quads =
        hn::IfThenElseZero(in_batch, hn::TableLookupLanes(load_ints(batch + i / 4), spread));
    // From its lowest bit up, a quad's index is: x / 2 % 2, y / 2 % 2, four bits of x / 4, and y
    // / 4.
    const Ints index = hn::ShiftRight<kQuadIndexShift>(quads);
    const Ints x = (hn::ShiftLeft<1>(index) & ints(2)) | (index & ints(0x3c));
    const Ints y = (index & ints(2)) | (hn::ShiftRight<4>(index) & ints(0x3c));
    store(to_floats(x | (load_ints(kBlockX) & ints(1))), out.x.at + i);
    store(to_floats(y | (load_ints(kBlockY) & ints(1))), out.y.at + i);
    Ints bit = load_ints(kBitOfLane);
    for (int s = 0; s < samples; ++s, bit = hn::ShiftLeft<4>(bit))
      store(to_ints(hn::TestBit(quads, bit)), out.covered[s].at + i);
  }
}

// The steps between the fragment program and blending.
class FragmentTests {
 public:
  FragmentTests(Tile& tile, Fragments& fragments)
      : tile_(tile),
        draw_(*tile.draw),
        batch_(*tile.batch),
        fragments_(fragments),
        samples_(tile.target->samples) {}

  void shade() {
    const shader::Executable& program = *draw_.program.code;
    batch_.count = fragments_.count;
    batch_.live =
        program.discards || program.max_depth != 0 ? covered_lanes() : ~shader::LaneMask{0};
    shader::HWY_NAMESPACE::run(batch_);
    if (!draw_.counters.empty()) add_to_counters();
    for (uint32_t i = 0; program.discards && i < fragments_.count; i += kLanes)
      keep(i, lanes_at(batch_.live, i));
  }

  const uint32_t* column(Register where, size_t component) const {
    return where != kNoRegister ? batch_.words(where) : component == 3 ? kOnes.at : kZeros.at;
  }

  // Returns false if no run is smooth.
  bool find_smooth_coverage(Column& coverage) const {
    if (!draw_.may_smooth) return false;
    for (const Run* run = tile_.runs; run != tile_.runs + tile_.run_count; ++run) {
      for (uint32_t i = 4 * run->first_quad; i < 4 * run[1].first_quad; i += kLanes) {
        store(smooth_coverage(*run->triangle, i), coverage.at + i);
      }
    }
    for (uint32_t i = 0; i < fragments_.count; i += kLanes)
      keep(i, mask(load_floats(coverage.at + i) >= floats(0)));
    return true;
  }

  void apply_alpha(const uint32_t* alphas) const {
    for (uint32_t i = 0; draw_.alpha_to_coverage && i < fragments_.count; i += kLanes) {
      for (int s = 0; s < samples_; ++s) {
        keep_sample(
            i, s,
            mask(load_floats(alphas + i) > floats(static_cast<float>(s) / kMultisampleCount)));
      }
    }
    if (draw_.alpha_test == Compare::kAlways) return;
    const Floats reference = comparable(floats(draw_.alpha_reference));
    for (uint32_t i = 0; i < fragments_.count; i += kLanes) {
      keep(i, compare_floats(draw_.alpha_test,
                             comparable(draw_.alpha_to_one ? floats(1) : load_floats(alphas + i)),
                             reference));
    }
  }

  void apply_sample_mask() const {
    const Register where =
        draw_.multisample ? draw_.program.code->output(result::kSampleMask) : kNoRegister;
    for (uint32_t i = 0; where != kNoRegister && i < fragments_.count; i += kLanes) {
      for (int s = 0; s < samples_; ++s)
        keep_sample(i, s, hn::TestBit(load_ints(batch_.words(where) + i), ints(1 << s)));
    }
  }

  void test_late(int sample) {
    const DepthStencilRecord& tests = draw_.depth_stencil;
    const uint32_t planes[2] = {tests.depth_plane + sample * tests.depth_words,
                                tests.stencil_plane + sample * tests.stencil_words};
    const bool shared = tests.tests_depth && planes[0] == planes[1];
    const bool gathered[2] = {tests.tests_depth, tests.tests_stencil && !shared};
    Column before[2];
    Column after[2];
    for (size_t p = 0; p < 2; ++p) {
      if (!gathered[p]) continue;
      gather_quads(tile_, tile_.plane(planes[p]), before[p]);
      after[p] = before[p];
    }
    for (const Run* run = tile_.runs; run != tile_.runs + tile_.run_count; ++run) {
      test_run(*run, 4 * run[1].first_quad, sample, after[0], after[shared ? 0 : 1]);
    }
    for (size_t p = 0; p < 2; ++p) {
      if (!gathered[p]) continue;
      for (uint32_t i = 0; i < kBatchLanes; i += kLanes)
        store(load_ints(before[p].at + i) ^ load_ints(after[p].at + i), before[p].at + i);
      scatter_quads(tile_, tile_.plane(planes[p]), after[p], before[p]);
    }
  }

 private:
  HWY_NOINLINE void add_to_counters() const {
    const shader::LaneMask covered = covered_lanes();
    for (uint32_t i = 0; i < draw_.counters.size(); ++i) {
      if (draw_.counters[i] == nullptr) continue;
      const uint32_t* const amounts = column(draw_.program.code->output(result::kCounter + i), 0);
      uint32_t sum = 0;
      for (uint32_t lane = 0; lane < fragments_.count; ++lane) {
        if ((covered >> lane & 1) != 0) sum += amounts[lane];
      }
      std::atomic_ref(*draw_.counters[i]).fetch_add(sum, std::memory_order_relaxed);
    }
  }

  shader::LaneMask covered_lanes() const {
    shader::LaneMask lanes = 0;
    for (int s = 0; s < samples_; ++s) {
      for (uint32_t i = 0; i < fragments_.count; i += kLanes)
        add_lanes(lanes, i, load_ints(fragments_.covered[s].at + i) != ints(0));
    }
    return lanes;
  }

  HWY_INLINE void keep_sample(uint32_t lane, int sample, Mask kept) const {
    uint32_t* const covered = fragments_.covered[sample].at + lane;
    store(hn::IfThenElseZero(kept, load_ints(covered)), covered);
  }

  HWY_INLINE void keep(uint32_t lane, Mask kept) const {
    for (int s = 0; s < samples_; ++s) keep_sample(lane, s, kept);
  }

  HWY_INLINE Floats comparable(Floats alpha) const {
    if (draw_.alpha_scale != 0) return round_to_even(saturate(alpha) * floats(draw_.alpha_scale));
    return draw_.clamp_color ? saturate(alpha) : alpha;
  }

  HWY_INLINE Floats plane_at(const Triangle& triangle, const Plane& plane, uint32_t lane,
                             float dx = 0, float dy = 0) const {
    return evaluate(plane,
                    load_floats(fragments_.x.at + lane) +
                        floats(static_cast<float>(tile_.x - triangle.origin_x) + dx),
                    load_floats(fragments_.y.at + lane) +
                        floats(static_cast<float>(tile_.y - triangle.origin_y) + dy));
  }

  // Negative outside a point's circle.
  Floats smooth_coverage(const Triangle& triangle, uint32_t lane) const {
    if (triangle.smoothing == nullptr) return floats(1);
    const Smoothing& smoothing = *triangle.smoothing;
    const Floats across = plane_at(triangle, smoothing.across, lane);
    const Floats along = plane_at(triangle, smoothing.along, lane);
    if (triangle.source.shape == Source::kLine) {
      return saturate(floats(smoothing.reach_across) - hn::Abs(across)) *
             saturate(floats(smoothing.reach_along) - hn::Abs(along));
    }
    const Floats squared = across * across + along * along;
    const Floats solid = floats(smoothing.reach_across);
    return select(squared > floats(1), floats(-1),
                  select(squared <= solid, floats(1), (floats(1) - squared) / (floats(1) - solid)));
  }

  void test_run(const Run& run, uint32_t end, int sample, Column& depths, Column& stencils) {
    const Triangle& triangle = *run.triangle;
    const DepthStencilRecord tests = draw_.depth_stencil;
    const Register own_depth = draw_.program.code->output(result::kDepth);
    for (uint32_t i = 4 * run.first_quad; i < end; i += kLanes) {
      const Floats depth = own_depth != kNoRegister
                               ? load_floats(batch_.words(own_depth) + i)
                               : plane_at(triangle, triangle.depth, i,
                                          static_cast<float>(tile_.sample_x[sample]) / 8,
                                          static_cast<float>(tile_.sample_y[sample]) / 8);
      const Mask in_run = hn::FirstN(kInts, end - i);
      const Mask covered = hn::And(in_run, load_ints(fragments_.covered[sample].at + i) != ints(0));
      const Mask passed = test_depth_and_stencil(
          tests, triangle.source.back_facing,
          stored_depth(tests, draw_.viewports[triangle.source.viewport], depth), covered,
          depths.at + i, stencils.at + i, true);
      keep_sample(i, sample, hn::Or(passed, hn::Not(in_run)));
      tile_.samples_passed += hn::CountTrue(kInts, passed);
    }
  }

  Tile& tile_;
  const DrawRecord& draw_;
  shader::Batch& batch_;
  Fragments& fragments_;
  int samples_;
};

}  // namespace

void shade_and_merge(Tile& tile) {
  const DrawRecord& draw = *tile.draw;
  const shader::Executable& program = *draw.program.code;
  Fragments fragments;
  spread_quads(tile, fragments);
  interpolate(tile, fragments);
  FragmentTests tests(tile, fragments);
  tests.shade();
  if (tile.batch->live == 0) return;  // The program stopped early, with no results.

  Column coverage;
  Column faded;
  const bool smooth = tests.find_smooth_coverage(coverage);
  const auto alpha_of = [&](Register where) HWY_ATTR -> const uint32_t* {
    const uint32_t* const alphas = tests.column(where, 3);
    if (!smooth) return alphas;
    for (uint32_t i = 0; i < fragments.count; i += kLanes) {
      store(load_floats(alphas + i) * load_floats(coverage.at + i), faded.at + i);
    }
    return faded.at;
  };
  tests.apply_sample_mask();
  tests.apply_alpha(alpha_of(program.output(result::kColor + 3)));
  for (int s = 0; draw.order != TestOrder::kEarly && s < tile.target->samples; ++s)
    tests.test_late(s);

  for (const ColorRecord& color : draw.colors) {
    const uint32_t* source[8];
    for (uint32_t c = 0; c < 4; ++c) {
      source[c] = tests.column(color.source[c], c);
      source[4 + c] = tests.column(program.output(result::kSecondColor + c), c);
    }
    if (!color.format.is_integer())
      source[3] = draw.alpha_to_one ? kOnes.at : alpha_of(color.source[3]);
    merge_color(tile, fragments, color, source);
  }
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
