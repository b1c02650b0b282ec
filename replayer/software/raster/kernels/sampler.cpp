// Texture look-ups of every kind and format, in floats (GL 4.6, 8.14 to 8.17).
//
// Work is skipped when no lane of a vector needs it. Which lanes share a vector depends on the SIMD
// level, so a lane that does not need the work must keep its value exactly: hence select(), where a
// weight of 0 would seem to do.

#include "replayer/software/raster/kernels/sampling.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

using enum shader::TextureKind;

bool is_cube(TextureKind kind) { return kind == kCube || kind == kCubeArray; }

// The axes that are filtered.
size_t dimensions_of(TextureKind kind) {
  return kind == k3D ? 3 : kind == k1D || kind == k1DArray || kind == kBuffer ? 1 : 2;
}

bool is_array(TextureKind kind) {
  return kind == k1DArray || kind == k2DArray || kind == kCubeArray || kind == k2DMultisampleArray;
}

struct Ints3 {
  Ints at[3];
};

// The two texels that a linear filter reads along one axis; a nearest filter reads the first. An
// index outside the image means the border.
struct Axis {
  Ints index[2];
  Floats weight;
};

HWY_INLINE Floats fraction(Floats value) {
  return clamp(value - round_down(value), floats(0), floats(0x1.fffffep-1F));
}

// GL 4.6, table 8.20. `u` is in texels.
Axis wrap_axis(Wrap wrap, Floats u, Ints size, Mask linear) {
  const Floats extent = to_floats(size);
  const bool repeats = wrap == Wrap::kRepeat || wrap == Wrap::kMirroredRepeat;
  const Ints period = wrap == Wrap::kMirroredRepeat ? size + size : size;
  if (wrap >= Wrap::kMirrorClampToEdge) u = hn::Abs(u);
  const bool half_border = wrap == Wrap::kClamp || wrap == Wrap::kMirrorClamp;
  if (repeats) {
    const Floats length = to_floats(period);
    u = clamp(u - round_down(u / length) * length, floats(0), length);
  } else {
    const Floats margin = floats(half_border ? 0 : 1);
    u = clamp(u, hn::Neg(margin), extent + margin);
  }
  u = select(linear, u - floats(0.5F), u);
  const Floats whole = round_down(u);
  Axis axis{{round_small(whole), round_small(whole) + ints(1)}, u - whole};
  for (Ints& index : axis.index) {
    const Ints on_edge = clamp(index, ints(0), size - ints(1));
    if (repeats) {
      index =
          select(index < ints(0), index + period, select(index < period, index, index - period));
      index = select(index < size, index, period - ints(1) - index);
    } else if (half_border) {
      index = select(linear, index, on_edge);
    } else if (wrap == Wrap::kClampToEdge || wrap == Wrap::kMirrorClampToEdge) {
      index = on_edge;
    }
  }
  return axis;
}

// Moves a texel that is one step beyond a face's edge onto the face next to it. In half texels from
// the cube's centre, the step makes that axis the major one.
void cross_cube_edge(Ints size, Ints& face, Ints& x, Ints& y) {
  const Floats extent = to_floats(size);
  const Floats s = to_floats(x + x + ints(1) - size);
  const Floats t = to_floats(y + y + ints(1) - size);
  const Floats sign = as_floats(hn::ShiftLeft<31>(face));
  const Mask is_x = face < ints(2);
  const Mask is_z = face > ints(3);
  const Mask is_y = hn::Not(hn::Or(is_x, is_z));
  const Vector3 direction{{select(is_x, extent ^ sign, select(is_z, s ^ sign, s)),
                           select(is_y, extent ^ sign, hn::Neg(t)),
                           select(is_x, hn::Neg(s) ^ sign, select(is_z, extent, t) ^ sign)}};
  face = cube_face(direction);
  const Vector3 moved = on_cube_face(face, direction);
  x = clamp(hn::ShiftRight<1>(round_small(moved.at[0]) + size), ints(0), size - ints(1));
  y = clamp(hn::ShiftRight<1>(round_small(moved.at[1]) + size), ints(0), size - ints(1));
}

template <size_t kBytes>
void load_scattered(const BoundTexture& texture, const int32_t* images, const uint32_t* offsets,
                    Words& out) {
  constexpr size_t kWords = (kBytes + 3) / 4;
  uint32_t words[kWords][kLanes];
#pragma GCC unroll 1
  for (size_t lane = 0; lane < kLanes; ++lane) {
    uint32_t texel[kWords] = {};
    std::memcpy(texel, texture.images[images[lane]] + offsets[lane], kBytes);
    for (size_t w = 0; w < kWords; ++w) words[w][lane] = texel[w];
  }
  for (size_t w = 0; w < kWords; ++w) out.at[w] = load_ints(words[w]);
}

// One look-up for one vector of lanes.
class Sampling {
 public:
  HWY_INLINE Sampling(const BoundTexture& texture, const LookupStep& lookup, const Batch& batch,
                      uint32_t lane)
      : texture_(texture),
        sampler_(texture.sampler),
        lookup_(lookup),
        batch_(batch),
        lane_(lane),
        dimensions_(dimensions_of(texture.kind)),
        compares_(sampler_.compare_enabled && lookup.reference != kNoRegister) {
    for (components_ = 1; components_ < 4 && texture.format.color[components_].bits != 0;)
      ++components_;
  }

  void fetch(Rgba& out) const {
    const bool multisampled =
        texture_.kind == k2DMultisample || texture_.kind == k2DMultisampleArray;
    const Ints lod = as_ints(read(lookup_.lod));
    Mask valid = below_unsigned(lod, ints(multisampled ? texture_.samples : texture_.level_count));
    const Ints level = multisampled ? ints(0) : hn::IfThenElseZero(valid, lod);
    const Ints3 size = size_at(level);
    Ints3 at{{ints(0), ints(0), ints(0)}};
    for (size_t i = 0; i < dimensions_; ++i)
      at.at[i] = as_ints(read(lookup_.coordinates[i])) + as_ints(read(lookup_.offset[i]));
    if (is_array(texture_.kind)) at.at[2] = as_ints(read(lookup_.coordinates[dimensions_]));
    for (size_t i = 0; i < 3; ++i) valid = hn::And(valid, below_unsigned(at.at[i], size.at[i]));
    if (texture_.width == 0) valid = from_bits(0);
    if (multisampled) at.at[2] = at.at[2] * ints(texture_.samples) + lod;
    load(level * ints(texture_.faces), size, at, valid, out);
    for (Floats& component : out.at) component = select(valid, component, floats(0));
  }

  void size(Rgba& out) const {
    Ints3 size = size_at(clamp(as_ints(read(lookup_.lod)), ints(0), ints(31)));
    if (texture_.kind == kBuffer) size.at[0] = ints(texture_.width);
    if (texture_.kind == k1DArray) size.at[1] = size.at[2];
    if (texture_.kind == kCubeArray) size.at[2] = ints(texture_.layers / 6);
    out = {{as_floats(size.at[0]), as_floats(size.at[1]), as_floats(size.at[2]),
            as_floats(ints(texture_.level_count))}};
  }

  // `component` is one of the format's own.
  void gather(size_t component, Rgba& out) const {
    Rgba texels[8];
    Axis axes[3];
    load_neighbours(footprint(false), ints(0), from_bits(kAllLaneBits), axes, texels);
    out = {{texels[2].at[component], texels[3].at[component], texels[1].at[component],
            texels[0].at[component]}};
  }

  void sample(Rgba& out) const {
    const bool has_gradients = needs_lod(sampler_) && lookup_.mode != LookupMode::kLod;
    const Footprint centre = footprint(has_gradients);
    if (!has_gradients) return sample_at(centre, read(lookup_.lod), out);
    const Floats across = squared_texels(centre.ddx);
    const Floats up = squared_texels(centre.ddy);
    const Floats longest = greater(across, up);
    if (sampler_.max_anisotropy == 1)
      return sample_at(centre, level_of_detail(longest) + read(lookup_.lod), out);

    // EXT_texture_filter_anisotropic's own scheme: several probes along the longer axis.
    const Floats ratio = lesser(hn::Sqrt(longest / greater(lesser(across, up), floats(1))),
                                floats(sampler_.max_anisotropy));
    const Floats probes = greater(hn::Neg(round_down(floats(0.01F) - ratio)), floats(1));
    const Floats lod = level_of_detail(longest / (probes * probes)) + read(lookup_.lod);
    for (int done = 0; any(round_small(probes) > ints(done)); ++done) {
      const auto n = static_cast<float>(done);
      Footprint probe = centre;
      const Floats along = floats(n + 1) / (probes + floats(1)) - floats(0.5F);
      for (size_t i = 0; i < dimensions_; ++i) {
        probe.position.at[i] += along * select(across > up, centre.ddx.at[i], centre.ddy.at[i]);
      }
      Rgba part;
      sample_at(probe, lod, part);
      for (size_t c = 0; c < components_; ++c) {
        out.at[c] =
            n == 0 ? part.at[c] : select(floats(n) < probes, out.at[c] + part.at[c], out.at[c]);
      }
    }
    for (size_t c = 0; c < components_; ++c) out.at[c] /= probes;
  }

 private:
  HWY_INLINE Floats read(Register where) const { return operand(batch_, where, lane_); }

  HWY_INLINE Ints3 size_at(Ints level) const {
    return {{level_size(texture_.width, level), level_size(texture_.height, level),
             texture_.kind == k3D ? level_size(texture_.layers, level) : ints(texture_.layers)}};
  }

  Footprint footprint(bool with_gradients) const {
    Footprint made;
    made.face = ints(0);
    for (size_t i = 0; i < 3; ++i) {
      made.position.at[i] = read(lookup_.coordinates[i]);
      const bool given = lookup_.mode == LookupMode::kGradient;
      made.ddx.at[i] = given ? read(lookup_.ddx[i]) : coarse_ddx(made.position.at[i]);
      made.ddy.at[i] = given ? read(lookup_.ddy[i]) : coarse_ddy(made.position.at[i]);
    }
    if (is_cube(texture_.kind)) project_to_cube(made, with_gradients);
    return made;
  }

  Floats squared_texels(const Vector3& step) const {
    const int sizes[] = {texture_.width, texture_.height, texture_.layers};
    Floats sum = floats(0);
    for (size_t i = 0; i < dimensions_; ++i) {
      const Floats texels =
          step.at[i] * floats(texture_.kind == kRectangle ? 1 : static_cast<float>(sizes[i]));
      sum += texels * texels;
    }
    return sum;
  }

  void sample_at(const Footprint& where, Floats lod, Rgba& out) const {
    lod = bias_and_clamp(sampler_, lod);
    const uint32_t minified = to_bits(mask(lod > floats(0)));
    const Mask linear = from_bits((sampler_.min_filter == Filter::kLinear ? minified : 0) |
                                  (sampler_.mag_filter == Filter::kLinear ? ~minified : 0));
    if (sampler_.mip_filter == MipFilter::kNone) return filter(where, ints(0), linear, out);
    const int last = texture_.level_count - 1;
    lod = clamp(lod, floats(0), floats(static_cast<float>(last)));
    if (sampler_.mip_filter == MipFilter::kNearest) {
      return filter(where, hn::Neg(round_small(round_down(floats(0.5F) - lod))), linear, out);
    }
    const Floats whole = round_down(lod);
    filter(where, round_small(whole), linear, out);
    const Mask between = mask(lod > whole);
    if (!any(between)) return;
    Rgba next;
    filter(where, hn::Min(round_small(whole) + ints(1), ints(last)), linear, next);
    mix(out, next, lod - whole, between);
  }

  HWY_INLINE void mix(Rgba& first, const Rgba& second, Floats weight, Mask where) const {
    for (size_t c = 0; c < components_; ++c) {
      first.at[c] = select(where, first.at[c] + weight * (second.at[c] - first.at[c]), first.at[c]);
    }
  }

  void filter(const Footprint& where, Ints level, Mask linear, Rgba& out) const {
    Rgba texels[8];
    Axis axes[3];
    size_t count = load_neighbours(where, level, linear, axes, texels);
    for (size_t axis = dimensions_; count > 1;) {
      count /= 2;
      --axis;
      for (size_t i = 0; i < count; ++i)
        mix(texels[i], texels[i + count], axes[axis].weight, linear);
    }
    out = texels[0];
  }

  Ints layer() const {
    if (!is_array(texture_.kind)) return ints(0);
    const int group = texture_.kind == kCubeArray ? 6 : 1;
    const Floats given = read(lookup_.coordinates[group == 6 ? 3 : dimensions_]);
    const int last = texture_.layers / group - 1;
    return round_small(clamp(round_down(given + floats(0.5F)), floats(0),
                             floats(static_cast<float>(last)))) *
           ints(group);
  }

  // Bit n of a texel's position in `texels` says which of axis n's two indices it has.
  size_t load_neighbours(const Footprint& where, Ints level, Mask linear, Axis* axes,
                         Rgba* texels) const {
    const Ints3 size = size_at(level);
    for (size_t i = 0; i < dimensions_; ++i) {
      Floats u = where.position.at[i];
      if (texture_.kind != kRectangle) u *= to_floats(size.at[i]);
      u += to_floats(as_ints(read(lookup_.offset[i])));
      axes[i] = wrap_axis(sampler_.seamless_cube ? Wrap::kClamp : sampler_.wrap[i], u, size.at[i],
                          linear);
    }
    const size_t count = any(linear) ? size_t{1} << dimensions_ : 1;
    const Ints first_layer = layer();
    uint32_t at_corner[8] = {};
    for (size_t n = 0; n < count; ++n) {
      Ints3 at{{ints(0), ints(0), first_layer}};
      uint32_t inside[3] = {kAllLaneBits, kAllLaneBits, kAllLaneBits};
      for (size_t i = 0; i < dimensions_; ++i) {
        at.at[i] = axes[i].index[n >> i & 1];
        inside[i] = to_bits(below_unsigned(at.at[i], size.at[i]));
      }
      uint32_t stored = inside[0] & inside[1] & inside[2];
      Ints face = where.face;
      if (sampler_.seamless_cube && stored != kAllLaneBits) {
        at_corner[n] = ~(inside[0] | inside[1]) & kAllLaneBits;
        cross_cube_edge(size.at[0], face, at.at[0], at.at[1]);
        at.at[1] = hn::Min(at.at[1], size.at[1] - ints(1));
        stored = kAllLaneBits;
      }
      if (texture_.kind == kCubeArray) at.at[2] += face;
      load(texture_.kind == kCube ? level * ints(6) + face : level, size, at, from_bits(stored),
           texels[n]);
      finish_texel(stored, texels[n]);
    }
    if ((at_corner[0] | at_corner[1] | at_corner[2] | at_corner[3]) != 0)
      fill_cube_corners(at_corner, texels);
    return count;
  }

  HWY_INLINE void finish_texel(uint32_t stored, Rgba& texel) const {
    for (size_t c = 0; stored != kAllLaneBits && c < components_; ++c) {
      texel.at[c] = select(from_bits(stored), texel.at[c],
                           as_floats(ints(static_cast<int32_t>(sampler_.border[c]))));
    }
    if (compares_) texel.at[0] = compare_depth(texture_, read(lookup_.reference), texel.at[0]);
  }

  // GL 4.6, 8.14.2: only three texels meet at a cube's corner; the fourth is their mean.
  void fill_cube_corners(const uint32_t* at_corner, Rgba* texels) const {
    for (size_t n = 0; n < 4; ++n) {
      for (size_t c = 0; c < components_; ++c) {
        const Floats sum = texels[n ^ 1].at[c] + texels[n ^ 2].at[c] + texels[n ^ 3].at[c];
        texels[n].at[c] = select(from_bits(at_corner[n]), sum / floats(3), texels[n].at[c]);
      }
    }
  }

  // Lanes that are not `valid` read the image's first texel.
  void load(Ints image, const Ints3& size, const Ints3& at, Mask valid, Rgba& out) const {
    const Ints texel = (at.at[2] * padded(size.at[1]) + at.at[1]) * padded(size.at[0]) + at.at[0];
    const Ints offset = hn::ShiftLeftSame(hn::IfThenElseZero(valid, texel), texture_.texel_shift);
    int32_t images[kLanes];
    uint32_t offsets[kLanes];
    store(image, images);
    store(offset, offsets);
    load_texels(texture_, images, offsets, out);
  }

  const BoundTexture& texture_;
  const Sampler& sampler_;
  const LookupStep& lookup_;
  const Batch& batch_;
  uint32_t lane_;
  size_t dimensions_;
  size_t components_ = 0;
  bool compares_;
};

void look_up_vector(const BoundTexture& texture, const LookupStep& lookup, const Batch& batch,
                    uint32_t lane, Rgba& out) {
  const Sampling sampling(texture, lookup, batch, lane);
  if (lookup.mode == LookupMode::kSize) return sampling.size(out);
  if (lookup.mode == LookupMode::kGather) {
    const Swizzle source =
        lookup.reference == kNoRegister ? texture.swizzle[lookup.component % 4] : Swizzle::kRed;
    if (source <= Swizzle::kAlpha && dimensions_of(texture.kind) == 2)
      return sampling.gather(static_cast<size_t>(source), out);
    const bool is_one = source == Swizzle::kOne;
    for (Floats& value : out.at)
      value = as_floats(ints(is_one ? static_cast<int32_t>(texture.format.one()) : 0));
    return;
  }
  Rgba texel;
  if (lookup.mode == LookupMode::kFetch) {
    sampling.fetch(texel);
  } else {
    sampling.sample(texel);
  }
  for (size_t c = 0; c < 4; ++c) out.at[c] = swizzled(texture, texel, c);
}

}  // namespace

void load_texels(const BoundTexture& texture, const int32_t* images, const uint32_t* offsets,
                 Rgba& out) {
  Words words;
  // A small texel comes with bytes that unpack() ignores. Images have room for them; buffers do
  // not.
  const bool has_words = texture.format.bytes >= 4 || texture.kind != kBuffer;
  if (has_words && hn::AllTrue(kInts, load_ints(images) == ints(images[0]))) {
    const auto* const base = reinterpret_cast<const int32_t*>(texture.images[images[0]]);
    for (int w = 0; w < (texture.format.bytes + 3) / 4; ++w)
      words.at[w] = hn::GatherOffset(kInts, base + w, load_ints(offsets));
  } else {
    static constexpr std::array kLoaders{load_scattered<1>, load_scattered<2>, load_scattered<4>,
                                         load_scattered<8>, load_scattered<16>};
    kLoaders[texture.texel_shift](texture, images, offsets, words);
  }
  unpack(texture.format, words, out);
}

void look_up(const BoundTexture* texture, const LookupStep& lookup, Batch& batch) {
  const bool only_fetches = lookup.mode == LookupMode::kFetch || lookup.mode == LookupMode::kSize;
  const bool usable = texture != nullptr && texture->kind == lookup.kind &&
                      (only_fetches || lookup.kind != kBuffer);
  if (usable && texture->is_simple && lookup.mode <= LookupMode::kLod &&
      lookup.offset[0] == kNoRegister && lookup.offset[1] == kNoRegister &&
      sample_simple(*texture, lookup, batch)) {
    return;
  }
  for (uint32_t lane = 0; lane < batch.count; lane += kLanes) {
    Rgba result{
        {floats(0), floats(0), floats(0), floats(lookup.mode == LookupMode::kSize ? 0 : 1)}};
    if (usable) look_up_vector(*texture, lookup, batch, lane, result);
    for (size_t c = 0; c < 4; ++c) {
      if (lookup.results[c] != kNoRegister)
        store(result.at[c], batch.words(lookup.results[c]) + lane);
    }
  }
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
