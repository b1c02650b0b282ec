// Fills a fragment program's inputs (GL 4.6, 14.6.1), one run of a triangle's quads after another.
// The last vector of a run spills into the lanes of the next, which then overwrites them.

#include <bit>

#include "replayer/software/raster/kernels/tile.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

using shader::Interpolation;
using shader::SystemValue;

// For one run, counted from its first lane: the weights of the second and third vertex, and 1 / w.
struct Weights {
  Column b1, b2, inverse_w;
};

struct RunLanes {
  const Tile& tile;
  const Fragments& fragments;
  const Triangle& triangle;
  size_t first, count;

  uint32_t* lanes_of(Register where) const { return tile.batch->words(where) + first; }
  HWY_INLINE Floats x(size_t i) const {
    return load_floats(fragments.x.at + first + i) +
           floats(static_cast<float>(tile.x - triangle.origin_x));
  }
  HWY_INLINE Floats y(size_t i) const {
    return load_floats(fragments.y.at + first + i) +
           floats(static_cast<float>(tile.y - triangle.origin_y));
  }
};

HWY_INLINE void weigh(const Triangle& triangle, Floats x, Floats y, size_t i, Weights& out) {
  const Floats inverse_w = evaluate(triangle.inverse_w, x, y);
  const Floats w = floats(1) / inverse_w;
  store(inverse_w, out.inverse_w.at + i);
  store(evaluate(triangle.b1_over_w, x, y) * w, out.b1.at + i);
  store(evaluate(triangle.b2_over_w, x, y) * w, out.b2.at + i);
}

HWY_INLINE void weigh_at_centres(const RunLanes run, Weights& out) {
  const Plane inverse_w = run.triangle.inverse_w;
  if (inverse_w.dx != 0 || inverse_w.dy != 0) {
    for (size_t i = 0; i < run.count; i += kLanes) weigh(run.triangle, run.x(i), run.y(i), i, out);
    return;
  }
  const Floats w = floats(1 / inverse_w.at_origin);
  for (size_t i = 0; i < run.count; i += kLanes) {
    const Floats x = run.x(i);
    const Floats y = run.y(i);
    store(floats(inverse_w.at_origin), out.inverse_w.at + i);
    store(evaluate(run.triangle.b1_over_w, x, y) * w, out.b1.at + i);
    store(evaluate(run.triangle.b2_over_w, x, y) * w, out.b2.at + i);
  }
}

// The centre of a pixel that is wholly covered, otherwise its first covered sample.
void weigh_at_centroid(const RunLanes& run, Weights& out) {
  for (size_t i = 0; i < run.count; i += kLanes) {
    Floats dx = floats(0);
    Floats dy = floats(0);
    Mask whole = from_bits(kAllLaneBits);
    for (int s = kMultisampleCount - 1; s >= 0; --s) {
      const Mask covered = load_ints(run.fragments.covered[s].at + run.first + i) != ints(0);
      dx = select(covered, floats(static_cast<float>(run.tile.sample_x[s]) / 8), dx);
      dy = select(covered, floats(static_cast<float>(run.tile.sample_y[s]) / 8), dy);
      whole = hn::And(whole, covered);
    }
    weigh(run.triangle, run.x(i) + select(whole, floats(0), dx),
          run.y(i) + select(whole, floats(0), dy), i, out);
  }
}

void fill(const RunLanes& run, Register where, uint32_t word) {
  if (where == kNoRegister) return;
  for (size_t i = 0; i < run.count; i += kLanes)
    store(ints(static_cast<int32_t>(word)), run.lanes_of(where) + i);
}

void copy(const RunLanes& run, Register where, const Column& from) {
  if (where == kNoRegister) return;
  for (size_t i = 0; i < run.count; i += kLanes)
    store(load_ints(from.at + i), run.lanes_of(where) + i);
}

HWY_INLINE Floats value_at(const uint32_t* column, uint32_t vertex) {
  return floats(std::bit_cast<float>(column[vertex]));
}

HWY_INLINE void interpolate_smooth(const RunLanes& run, const Weights& weights) {
  const Source source = run.triangle.source;
  const Mesh mesh = *source.mesh;
  uint32_t* const registers = run.lanes_of(0);
  const size_t count = run.count;
  for (const Varying& varying : run.tile.draw->smooth_varyings) {
    const uint32_t* const column = mesh.column(varying.columns[source.back_facing ? 1 : 0]);
    const Floats first = value_at(column, source.vertices[0]);
    const Floats rise1 = value_at(column, source.vertices[1]) - first;
    const Floats rise2 = value_at(column, source.vertices[2]) - first;
    uint32_t* const lanes = registers + varying.where;
    size_t i = 0;
    do {
      store(first + load_floats(weights.b1.at + i) * rise1 + load_floats(weights.b2.at + i) * rise2,
            lanes + i);
      i += kLanes;
    } while (i < count);
  }
}

void interpolate_other(const RunLanes& run, const Varying& varying, const Weights& weights) {
  const Source& source = run.triangle.source;
  const Varying::Sprite sprite =
      source.shape == Source::kSprite ? varying.sprite : Varying::Sprite::kKeep;
  if (sprite == Varying::Sprite::kS) return copy(run, varying.where, weights.b1);
  if (sprite == Varying::Sprite::kT) return copy(run, varying.where, weights.b2);
  const uint16_t index = varying.columns[source.back_facing ? 1 : 0];
  if (sprite == Varying::Sprite::kFallback || index == Varying::kAbsent) {
    return fill(run, varying.where, std::bit_cast<uint32_t>(varying.fallback));
  }
  const uint32_t* const column = source.mesh->column(index);
  if (varying.interpolation == Interpolation::kFlat)
    return fill(run, varying.where, column[source.provoking]);

  // A vertex's weight in window space is its weight in clip space times its own w over the pixel's.
  const bool linear = varying.interpolation == Interpolation::kNoPerspective &&
                      run.tile.draw->w_column != Varying::kAbsent;
  const Floats first = value_at(column, source.vertices[0]);
  Floats rise1 = value_at(column, source.vertices[1]) - first;
  Floats rise2 = value_at(column, source.vertices[2]) - first;
  if (linear) {
    rise1 *= value_at(source.mesh->column(run.tile.draw->w_column), source.vertices[1]);
    rise2 *= value_at(source.mesh->column(run.tile.draw->w_column), source.vertices[2]);
  }
  for (size_t i = 0; i < run.count; i += kLanes) {
    const Floats rise =
        load_floats(weights.b1.at + i) * rise1 + load_floats(weights.b2.at + i) * rise2;
    store(first + (linear ? rise * load_floats(weights.inverse_w.at + i) : rise),
          run.lanes_of(varying.where) + i);
  }
}

void set_system_values(const RunLanes& run, const Weights& weights) {
  const Tile& tile = run.tile;
  const shader::Executable& program = *tile.draw->program.code;
  const Source& source = run.triangle.source;
  const Register x = program.system_value(SystemValue::kFragCoordX);
  const Register y = program.system_value(SystemValue::kFragCoordY);
  const Register z = program.system_value(SystemValue::kFragCoordZ);
  for (size_t i = 0; i < run.count; i += kLanes) {
    if (x != kNoRegister)
      store(run.x(i) + floats(static_cast<float>(run.triangle.origin_x) + 0.5F),
            run.lanes_of(x) + i);
    if (y != kNoRegister)
      store(run.y(i) + floats(static_cast<float>(run.triangle.origin_y) + 0.5F),
            run.lanes_of(y) + i);
    if (z != kNoRegister)
      store(evaluate(run.triangle.depth, run.x(i), run.y(i)), run.lanes_of(z) + i);
  }
  copy(run, program.system_value(SystemValue::kFragCoordW), weights.inverse_w);
  copy(run, program.system_value(SystemValue::kPointCoordX), weights.b1);
  copy(run, program.system_value(SystemValue::kPointCoordY), weights.b2);
  fill(run, program.system_value(SystemValue::kFrontFacing), source.back_facing ? 0 : ~0U);
  fill(run, program.system_value(SystemValue::kPrimitiveId), source.primitive_id);
  fill(run, program.system_value(SystemValue::kLayer), source.layer);
  fill(run, program.system_value(SystemValue::kViewportIndex), source.viewport);
  fill(run, program.system_value(SystemValue::kTargetHeight),
       std::bit_cast<uint32_t>(static_cast<float>(tile.target->height)));
}

}  // namespace

void interpolate(const Tile& tile, const Fragments& fragments) {
  const DrawRecord& draw = *tile.draw;
  Weights weights;
  Weights at_centroid;
  for (const Run* at = tile.runs; at != tile.runs + tile.run_count; ++at) {
    const RunLanes run{tile, fragments, *at->triangle, 4 * at->first_quad,
                       4 * (at[1].first_quad - at->first_quad)};
    weigh_at_centres(run, weights);
    interpolate_smooth(run, weights);
    if (draw.uses_centroid) weigh_at_centroid(run, at_centroid);
    for (const Varying& varying : draw.other_varyings)
      interpolate_other(run, varying, varying.centroid ? at_centroid : weights);
    if (draw.uses_system_values) set_system_values(run, weights);
  }
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
