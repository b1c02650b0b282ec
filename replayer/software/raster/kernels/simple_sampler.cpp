// The sampler for what games mostly use: flat and cube textures, away from any border. Weights have
// 8 bits. Textures of bytes are filtered in fixed point, all components of a texel at once.
//
// It makes three passes over the batch: addresses in vectors, then plain loads, then filtering in
// vectors. The loads then do not wait for each other, nor the vectors for the stores just before.
// One load takes a texel together with its right neighbour.

#include <bit>

#include "replayer/software/raster/kernels/sampling.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

using shader::kBatchLanes;

constexpr hn::Repartition<int16_t, decltype(kInts)> kHalves;
using Halves = hn::Vec<decltype(kHalves)>;

// Two bytes of each texel, each widened to 16 bits.
struct SplitTexels {
  Halves even, odd;
};

HWY_INLINE SplitTexels split(Ints texels) {
  const hn::RebindToUnsigned<decltype(kHalves)> unsigned_halves;
  return {hn::BitCast(kHalves, texels & ints(0x00ff00ff)),
          hn::BitCast(kHalves, hn::ShiftRight<8>(hn::BitCast(unsigned_halves, texels)))};
}

// From a weight of 0 to 255 in the low byte, to 256ths in the form that lerp() takes.
HWY_INLINE Halves spread_weight(Ints weight) {
  const Ints scaled = hn::ShiftLeft<7>(weight & ints(255));
  return hn::BitCast(kHalves, scaled | hn::ShiftLeft<16>(scaled));
}

HWY_INLINE SplitTexels lerp(const SplitTexels& a, const SplitTexels& b, Halves weight) {
  return {a.even + hn::MulFixedPoint15(b.even - a.even, weight),
          a.odd + hn::MulFixedPoint15(b.odd - a.odd, weight)};
}

struct alignas(64) SimpleBatch {
  // Set once.
  float s[kBatchLanes], t[kBatchLanes];  // Wrapped to [0, 1].
  int32_t lod[kBatchLanes];              // In 256ths.
  int32_t linear[kBatchLanes];           // If the filter differs between lanes.
  int32_t face[kBatchLanes];
  // Set for each of the two mipmap levels.
  int32_t image[kBatchLanes];
  uint32_t lower[kBatchLanes], upper[kBatchLanes];  // Byte offsets of the left texels.
  uint32_t first_column[kBatchLanes];               // How far before those their rows begin.
  int32_t x[kBatchLanes], y[kBatchLanes];           // In 256ths of a texel.
  uint32_t lower_pairs[2 * kBatchLanes], upper_pairs[2 * kBatchLanes];
  int32_t even[kBatchLanes], odd[kBatchLanes];  // The result.
  shader::LaneMask wrapped;  // Lanes whose right neighbour is the row's first texel.
};

enum class Filtering : uint8_t { kNearest, kLinear, kMixed };

HWY_INLINE Floats wrap_to_unit(Wrap wrap, Floats at) {
  if (wrap == Wrap::kRepeat) {
    at -= round_down(at);
  } else if (wrap == Wrap::kMirroredRepeat) {
    at = hn::Abs(at - floats(2) * round_to_even(at * floats(0.5F)));
  }
  return saturate(at);
}

// What find_addresses() saw in the batch's lanes.
struct Findings {
  bool between_texels;
  bool at_edge;
};

struct Choice {
  Filtering filtering;
  bool two_levels;
  bool beyond_base;
};

template <bool kCube>
HWY_INLINE Choice choose_levels(const BoundTexture& texture, const LookupStep& lookup,
                                const Batch& batch, SimpleBatch& out) {
  const Sampler sampler = texture.sampler;
  const bool has_lod = needs_lod(sampler);
  const bool has_gradients = has_lod && lookup.mode == LookupMode::kSample;
  const Floats width = floats(static_cast<float>(texture.width));
  const Floats height = floats(static_cast<float>(texture.height));
  const Floats last_level = floats(
      sampler.mip_filter == MipFilter::kNone ? 0 : static_cast<float>(texture.level_count - 1));
  const bool in_texels = texture.kind == TextureKind::kRectangle;
  const auto registers =
      std::array{batch.words(lookup.coordinates[0]), batch.words(lookup.coordinates[1]),
                 batch.words(lookup.coordinates[kCube ? 2 : 0])};
  Ints all_lods = ints(0);
  for (uint32_t i = 0, count = batch.count; i < count; i += kLanes) {
    Footprint at;
    for (size_t axis = 0; axis < (kCube ? 3 : 2); ++axis) {
      at.position.at[axis] = load_floats(registers[axis] + i);
      if (!kCube && in_texels) at.position.at[axis] /= axis == 0 ? width : height;
      at.ddx.at[axis] = coarse_ddx(at.position.at[axis]);
      at.ddy.at[axis] = coarse_ddy(at.position.at[axis]);
    }
    if constexpr (kCube) {
      project_to_cube(at, has_gradients);
      store(at.face, out.face + i);
    }
    store(wrap_to_unit(sampler.wrap[0], at.position.at[0]), out.s + i);
    store(wrap_to_unit(sampler.wrap[1], at.position.at[1]), out.t + i);
    if (!has_lod) continue;
    Floats lod = operand(batch, lookup.lod, i);
    if (has_gradients) {
      const Floats sx = at.ddx.at[0] * width;
      const Floats tx = at.ddx.at[1] * height;
      const Floats sy = at.ddy.at[0] * width;
      const Floats ty = at.ddy.at[1] * height;
      lod += level_of_detail(greater(sx * sx + tx * tx, sy * sy + ty * ty));
    }
    lod = bias_and_clamp(sampler, lod);
    store(to_ints(mask(lod > floats(0))) ^ ints(sampler.min_filter == Filter::kLinear ? 0 : -1),
          out.linear + i);
    Ints fixed = round_small(clamp(lod, floats(0), last_level) * floats(256));
    if (sampler.mip_filter == MipFilter::kNearest) fixed = (fixed + ints(127)) & ints(~255);
    store(fixed, out.lod + i);
    all_lods |= hn::IfThenElseZero(hn::FirstN(kInts, count - i), fixed);
  }
  const Filtering same =
      sampler.mag_filter == Filter::kLinear ? Filtering::kLinear : Filtering::kNearest;
  return {sampler.min_filter == sampler.mag_filter ? same : Filtering::kMixed,
          any((all_lods & ints(255)) != ints(0)), any(all_lods != ints(0))};
}

// The position of the left or lower texel, in 256ths: from 0 to just below the size.
template <Filtering kFiltering>
HWY_INLINE Ints texel_position(Floats unit, Ints size, bool repeats, Mask linear) {
  const Ints extent = hn::ShiftLeft<8>(size);
  const Ints last = extent - ints(256);
  const Ints fixed = round_small(unit * to_floats(extent));
  const Ints whole = fixed & ints(~255);
  const Ints nearest = select(whole > last, repeats ? ints(0) : last, whole);
  if constexpr (kFiltering == Filtering::kNearest) return nearest;
  const Ints left = fixed - ints(128);
  const Ints between =
      repeats ? select(left < ints(0), left + extent, left) : clamp(left, ints(0), last);
  return kFiltering == Filtering::kLinear ? between : select(linear, between, nearest);
}

// Within half a texel, less what rounding to 256ths takes away.
HWY_INLINE Mask is_near_edge(Floats unit, Ints size) {
  return mask(lesser(unit, floats(1) - unit) * to_floats(size) < floats(255.0F / 512));
}

template <Filtering kFiltering, bool kHasLevels>
Findings find_addresses(const BoundTexture& texture, uint32_t count, int level_step,
                        SimpleBatch& b) {
  const bool repeats_s = texture.sampler.wrap[0] == Wrap::kRepeat;
  const bool repeats_t = texture.sampler.wrap[1] == Wrap::kRepeat;
  const int shift = texture.texel_shift;
  const int base_width = texture.width;
  const int base_height = texture.height;
  const bool is_cube = texture.faces == 6;
  const std::array<bool, 2> looks_beyond = texture.looks_beyond_edge;
  Ints weights = ints(0);
  uint32_t at_edge = 0;
  b.wrapped = 0;
  for (uint32_t i = 0; i < count; i += kLanes) {
    // Rounding up leaves lanes that are exactly on a level where they are.
    const Ints level =
        kHasLevels ? hn::ShiftRight<8>(load_ints(b.lod + i) + ints(255 * level_step)) : ints(0);
    store(is_cube ? level * ints(6) + load_ints(b.face + i) : level, b.image + i);
    const Ints width = level_size(base_width, level);
    const Ints height = level_size(base_height, level);
    const Mask linear =
        kFiltering == Filtering::kMixed ? load_ints(b.linear + i) != ints(0) : from_bits(0);
    const Ints x = texel_position<kFiltering>(load_floats(b.s + i), width, repeats_s, linear);
    const Ints y = texel_position<kFiltering>(load_floats(b.t + i), height, repeats_t, linear);
    const Ints row_bytes = hn::ShiftLeftSame(padded(width), shift);
    const Ints column = hn::ShiftLeftSame(hn::ShiftRight<8>(x), shift);
    const Ints lower = hn::ShiftRight<8>(y) * row_bytes + column;
    store(lower, b.lower + i);
    const Mask in_batch = hn::FirstN(kInts, count - i);
    if (looks_beyond[0])
      at_edge |= to_bits(hn::And(in_batch, is_near_edge(load_floats(b.s + i), width)));
    if (looks_beyond[1])
      at_edge |= to_bits(hn::And(in_batch, is_near_edge(load_floats(b.t + i), height)));
    if constexpr (kFiltering == Filtering::kNearest) continue;
    // A clamped position in the last row or column has weight 0, so its neighbour may be anything.
    const Mask in_last_row = hn::ShiftRight<8>(y) == height - ints(1);
    store(select(in_last_row, column, lower + row_bytes), b.upper + i);
    store(column, b.first_column + i);
    store(x, b.x + i);
    store(y, b.y + i);
    weights |= hn::IfThenElseZero(in_batch, x | y);
    if (repeats_s) add_lanes(b.wrapped, i, x > hn::ShiftLeft<8>(width - ints(1)));
  }
  return {any((weights & ints(255)) != ints(0)), at_edge != 0};
}

template <typename Texel>
HWY_INLINE uint32_t load_one(const std::byte* from) {
  Texel texel;
  std::memcpy(&texel, from, sizeof texel);
  return texel;
}

template <typename Texel>
HWY_INLINE void copy_pair(const std::byte* from, uint32_t* to) {
  if constexpr (sizeof(Texel) == 4) {
    std::memcpy(to, from, 8);
  } else {
    to[0] = load_one<Texel>(from);
    to[1] = load_one<Texel>(from + sizeof(Texel));
  }
}

// kStep lanes in a row are known to read the same image.
template <typename Texel, size_t kStep>
void load_bytes(const std::byte* const* images, size_t count, bool filters, SimpleBatch& b) {
  if (!filters) {
    for (size_t first = 0; first < count; first += kStep) {
      const std::byte* const base = images[b.image[first]];
#pragma GCC unroll 4
      for (size_t i = first; i < first + kStep; ++i)
        b.lower_pairs[i] = load_one<Texel>(base + b.lower[i]);
    }
    return;
  }
  for (size_t first = 0; first < count; first += kStep) {
    const std::byte* const base = images[b.image[first]];
    if constexpr (kStep == 4) {
      // Rows of blocks go upwards. Between them, a block's quads ask for the texel rows of the
      // next.
      const int32_t rows_up = (first & 4) != 0 ? 6 : 5;
      __builtin_prefetch(base + b.lower[first] +
                         int64_t{static_cast<int32_t>(b.lower[first + 2] - b.lower[first])} *
                             rows_up);
    }
    for (size_t i = first; i < first + kStep; ++i) {
      copy_pair<Texel>(base + b.lower[i], b.lower_pairs + 2 * i);
      copy_pair<Texel>(base + b.upper[i], b.upper_pairs + 2 * i);
    }
  }
  for (size_t half = 0; half < 2; ++half) {
    for (uint64_t lanes = b.wrapped >> 64 * half; lanes != 0; lanes &= lanes - 1) {
      const size_t i = 64 * half + std::countr_zero(lanes);
      const std::byte* const base = images[b.image[i]];
      b.lower_pairs[2 * i + 1] = load_one<Texel>(base + (b.lower[i] - b.first_column[i]));
      b.upper_pairs[2 * i + 1] = load_one<Texel>(base + (b.upper[i] - b.first_column[i]));
    }
  }
}

HWY_INLINE SplitTexels filter_row(const uint32_t* pairs, Halves weight) {
  const Ints low = load_ints(pairs);
  const Ints high = load_ints(pairs + kLanes);
  return lerp(split(hn::ConcatEven(kInts, high, low)), split(hn::ConcatOdd(kInts, high, low)),
              weight);
}

void filter_level(uint32_t count, bool filters, bool is_second, SimpleBatch& b) {
  for (size_t i = 0; i < count; i += kLanes) {
    SplitTexels texels;
    if (filters) {
      const Halves across = spread_weight(load_ints(b.x + i));
      texels = lerp(filter_row(b.lower_pairs + 2 * i, across),
                    filter_row(b.upper_pairs + 2 * i, across), spread_weight(load_ints(b.y + i)));
    } else {
      texels = split(load_ints(b.lower_pairs + i));
    }
    if (is_second) {
      const SplitTexels first{hn::BitCast(kHalves, load_ints(b.even + i)),
                              hn::BitCast(kHalves, load_ints(b.odd + i))};
      texels = lerp(first, texels, spread_weight(load_ints(b.lod + i)));
    }
    store(as_ints(texels.even), b.even + i);
    store(as_ints(texels.odd), b.odd + i);
  }
}

void write_results(const BoundTexture& texture, const LookupStep& lookup, const Batch& batch,
                   const SimpleBatch& b) {
  const uint32_t count = batch.count;
  for (size_t c = 0; c < 4; ++c) {
    if (lookup.results[c] == kNoRegister) continue;
    uint32_t* const result = batch.words(lookup.results[c]);
    const Swizzle source = texture.swizzle[c];
    if (source > Swizzle::kAlpha) {
      for (uint32_t i = 0; i < count; i += kLanes)
        store(floats(source == Swizzle::kOne ? 1 : 0), result + i);
      continue;
    }
    const int32_t* const halves = static_cast<size_t>(source) % 2 == 0 ? b.even : b.odd;
    // The upper half stays where it is, 2^16 times too large.
    const bool is_upper = source >= Swizzle::kBlue;
    const Ints bits = ints(is_upper ? 0xff0000 : 0xff);
    const Floats scale = floats((is_upper ? 0x1p-16F : 1) / 255);
    for (uint32_t i = 0; i < count; i += kLanes)
      store(to_floats(load_ints(halves + i) & bits) * scale, result + i);
  }
}

// Where `weight` is 0, `first` stays as it is even if `second` is not a number.
HWY_INLINE void lerp(Rgba& first, const Rgba& second, Ints weight) {
  const Mask moves = (weight & ints(255)) != ints(0);
  const Floats share = to_floats(weight & ints(255)) * floats(1.0F / 256);
  for (size_t c = 0; c < 4; ++c)
    first.at[c] = select(moves, first.at[c] + share * (second.at[c] - first.at[c]), first.at[c]);
}

// The same for other formats, in floats. `results` has one element for each vector.
void filter_floats(const BoundTexture& texture, const LookupStep& lookup, const Batch& batch,
                   bool filters, bool is_second, const SimpleBatch& b, Rgba* results) {
  const bool compares = texture.sampler.compare_enabled && lookup.reference != kNoRegister;
  for (uint32_t i = 0; i < batch.count; i += kLanes) {
    Rgba texels[4];
    uint32_t right[2][kLanes];
    if (filters) {
      // A last column's neighbour has no weight unless it wraps; the image has room to load it.
      const Ints step = select(lanes_at(b.wrapped, i), hn::Neg(load_ints(b.first_column + i)),
                               ints(texture.format.bytes));
      store(load_ints(b.lower + i) + step, right[0]);
      store(load_ints(b.upper + i) + step, right[1]);
    }
    const uint32_t* const offsets[4] = {b.lower + i, right[0], b.upper + i, right[1]};
    for (size_t n = 0; n < (filters ? 4 : 1); ++n) {
      load_texels(texture, b.image + i, offsets[n], texels[n]);
      if (compares)
        texels[n].at[0] =
            compare_depth(texture, operand(batch, lookup.reference, i), texels[n].at[0]);
    }
    if (filters) {
      lerp(texels[0], texels[1], load_ints(b.x + i));
      lerp(texels[2], texels[3], load_ints(b.x + i));
      lerp(texels[0], texels[2], load_ints(b.y + i));
    }
    if (is_second) {
      lerp(results[i / kLanes], texels[0], load_ints(b.lod + i));
    } else {
      results[i / kLanes] = texels[0];
    }
  }
}

}  // namespace

bool sample_simple(const BoundTexture& texture, const LookupStep& lookup, Batch& batch) {
  static constexpr std::array kAddressers{
      find_addresses<Filtering::kNearest, false>, find_addresses<Filtering::kNearest, true>,
      find_addresses<Filtering::kLinear, false>,  find_addresses<Filtering::kLinear, true>,
      find_addresses<Filtering::kMixed, false>,   find_addresses<Filtering::kMixed, true>};
  static constexpr std::array kLoaders{load_bytes<uint8_t, 1>,  load_bytes<uint8_t, 4>,
                                       load_bytes<uint16_t, 1>, load_bytes<uint16_t, 4>,
                                       load_bytes<uint32_t, 1>, load_bytes<uint32_t, 4>};
  const bool is_cube = texture.faces == 6;
  for (size_t axis = 0; axis < (is_cube ? 3 : 2); ++axis) {
    if (lookup.coordinates[axis] == kNoRegister) return false;
  }
  SimpleBatch b;
  Rgba wide[kBatchLanes / kLanes];
  const Choice choice = is_cube ? choose_levels<true>(texture, lookup, batch, b)
                                : choose_levels<false>(texture, lookup, batch, b);
  const bool same_in_quad =
      !is_cube && (lookup.lod == kNoRegister || texture.sampler.mip_filter == MipFilter::kNone);
  const auto addresser =
      kAddressers[2 * static_cast<size_t>(choice.filtering) + (choice.beyond_base ? 1 : 0)];
  const uint32_t whole_vectors = (batch.count + kLanes - 1) / kLanes * kLanes;
  for (int level_step = 0; level_step <= (choice.two_levels ? 1 : 0); ++level_step) {
    const Findings found = addresser(texture, batch.count, level_step, b);
    if (found.at_edge) return false;
    if (texture.has_byte_components) {
      kLoaders[2 * texture.texel_shift + (same_in_quad ? 1 : 0)](texture.images, whole_vectors,
                                                                 found.between_texels, b);
      filter_level(batch.count, found.between_texels, level_step == 1, b);
    } else {
      filter_floats(texture, lookup, batch, found.between_texels, level_step == 1, b, wide);
    }
  }
  if (texture.has_byte_components) {
    write_results(texture, lookup, batch, b);
    return true;
  }
  for (size_t c = 0; c < 4; ++c) {
    for (uint32_t i = 0; lookup.results[c] != kNoRegister && i < batch.count; i += kLanes) {
      store(swizzled(texture, wide[i / kLanes], c), batch.words(lookup.results[c]) + i);
    }
  }
  return true;
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
