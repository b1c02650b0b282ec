#pragma once

// The stencil and depth tests on one vector of samples (GL 4.6, 17.3.3 and 17.3.4).

#include "replayer/software/raster/kernels/tile.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {

HWY_INLINE Mask passes(const RangeTest& test, Ints a, Ints b) {
  return a - b + ints(test.bias) < ints(test.limit);
}

// As the depth buffer holds it. Floats that are not negative compare as their bits do.
HWY_INLINE Ints stored_depth(const DepthStencilRecord& tests, const ViewportRecord& viewport,
                             Floats depth) {
  depth = clamp(depth, floats(viewport.min_depth), floats(viewport.max_depth));
  return tests.depth_scale == 0 ? as_ints(depth) : round_to_ints(depth * floats(tests.depth_scale));
}

HWY_INLINE Ints apply_stencil_op(StencilOp op, Ints value, Ints reference) {
  switch (op) {
    case StencilOp::kKeep: return value;
    case StencilOp::kZero: return ints(0);
    case StencilOp::kReplace: return reference;
    case StencilOp::kIncrement: return hn::Min(value + ints(1), ints(255));
    case StencilOp::kDecrement: return hn::Max(value - ints(1), ints(0));
    case StencilOp::kInvert: return hn::Not(value);
    case StencilOp::kIncrementWrap: return value + ints(1);
    case StencilOp::kDecrementWrap: break;
  }
  return value - ints(1);
}

// Returns the covered samples that pass both tests. The two buffers may be the same words. Unless
// `updates` is set, they are only read.
HWY_INLINE Mask test_depth_and_stencil(const DepthStencilRecord& tests, bool back_facing,
                                       Ints depth, Mask covered, uint32_t* depths,
                                       uint32_t* stencils, bool updates) {
  Mask passed = covered;
  if (tests.tests_depth) {
    passed = hn::And(passed,
                     passes(tests.depth_test, depth, load_ints(depths) & ints(tests.depth_mask)));
  }
  if (tests.tests_stencil) {
    const auto& [test, face] = tests.stencil[back_facing ? 1 : 0];
    const Ints words = load_ints(stencils);
    const Ints value = shift_right_logical(words, tests.stencil_shift) & ints(255);
    const Mask matches =
        passes(test, ints(face.reference & face.compare_mask), value & ints(face.compare_mask));
    if (updates) {
      const Ints reference = ints(face.reference);
      const Ints if_matching = select(passed, apply_stencil_op(face.pass, value, reference),
                                      apply_stencil_op(face.depth_fail, value, reference));
      const Ints updated =
          select(matches, if_matching, apply_stencil_op(face.fail, value, reference));
      const Ints flipped = hn::IfThenElseZero(covered, (updated ^ value) & ints(face.write_mask));
      store(words ^ as_ints(hn::ShiftLeftSame(as_uints(flipped), tests.stencil_shift)), stencils);
    }
    passed = hn::And(passed, matches);
  }
  if (updates && tests.writes_depth) {
    const Ints words = load_ints(depths);
    store(select(passed, hn::AndNot(ints(tests.depth_mask), words) | depth, words), depths);
  }
  return passed;
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
