#include "replayer/software/raster/kernels.h"
#include "replayer/software/raster/kernels/texels.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

HWY_INLINE Ints bit_where(FloatMask condition, uint32_t bit) {
  return hn::IfThenElseZero(mask(condition), ints(static_cast<int32_t>(bit)));
}

}  // namespace

void project(const Projection& projection) {
  const ViewportRecord& viewport = *projection.viewport;
  for (uint32_t i = 0; i < projection.count; i += kLanes) {
    const Floats w = load_floats(projection.clip[3] + i);
    const Floats inverse_w = floats(1) / w;
    store(inverse_w, projection.window[3] + i);
    FloatMask in_guard_band = inverse_w > floats(0);
    Ints codes = ints(0);
    for (size_t axis = 0; axis < 3; ++axis) {
      const Floats clip = load_floats(projection.clip[axis] + i);
      const Floats window =
          clip * inverse_w * floats(viewport.scale[axis]) + floats(viewport.offset[axis]);
      store(window, projection.window[axis] + i);
      if (axis == 2) {
        const Floats near = projection.depth_zero_to_one ? floats(0) : hn::Neg(w);
        codes = codes | bit_where(clip < near, outside::kNear) | bit_where(clip > w, outside::kFar);
        continue;
      }
      codes = codes | bit_where(clip < hn::Neg(w), 1U << axis) | bit_where(clip > w, 4U << axis);
      const Floats held = clamp(window, floats(kGuardBandMin), floats(kGuardBandMax));
      in_guard_band = hn::And(in_guard_band, held == window);
      store(round_to_ints(held * floats(kSubpixels)) - ints(kSubpixels / 2),
            projection.snapped[axis] + i);
    }
    codes = codes | bit_where(hn::Not(in_guard_band), outside::kGuardBand);
    for (size_t plane = 0; plane < projection.distances.size(); ++plane) {
      if (projection.distances[plane] == nullptr) continue;
      codes = codes | bit_where(hn::Not(load_floats(projection.distances[plane] + i) >= floats(0)),
                                1U << (outside::kFirstDistanceBit + plane));
    }
    store(codes, projection.outcodes + i);
  }
}

void saturate_column(uint32_t* words, uint32_t count) {
  for (uint32_t i = 0; i < count; i += kLanes) store(saturate(load_floats(words + i)), words + i);
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
