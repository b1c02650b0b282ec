#pragma once

// What the two samplers share: the general one, and the one for BoundTexture::is_simple.

#include "replayer/software/raster/bound_texture.h"
#include "replayer/software/raster/kernels/texels.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {

using shader::Batch;
using shader::kNoRegister;
using shader::LookupMode;
using shader::LookupStep;
using shader::Register;

HWY_INLINE Floats operand(const Batch& batch, Register where, uint32_t lane) {
  return where == kNoRegister ? floats(0) : load_floats(batch.words(where) + lane);
}

struct Vector3 {
  Floats at[3];
};

// GL 4.6, table 8.19.
HWY_INLINE Ints cube_face(const Vector3& direction) {
  const auto& [x, y, z] = direction.at;
  const Mask is_z = mask(hn::Abs(z) >= greater(hn::Abs(x), hn::Abs(y)));
  const Mask is_y = mask(hn::Abs(y) >= hn::Abs(x));
  const Floats major = select(is_z, z, select(is_y, y, x));
  return select(is_z, ints(4), select(is_y, ints(2), ints(0))) - to_ints(mask(major < floats(0)));
}

// A vector in the face's own axes: s, t and outwards.
HWY_INLINE Vector3 on_cube_face(Ints face, const Vector3& vector) {
  const auto& [x, y, z] = vector.at;
  const Floats sign = as_floats(hn::ShiftLeft<31>(face));
  const Mask is_x = face < ints(2);
  const Mask is_z = face > ints(3);
  const Mask is_y = hn::Not(hn::Or(is_x, is_z));
  return {{select(is_x, hn::Neg(z) ^ sign, select(is_z, x ^ sign, x)),
           select(is_y, z ^ sign, hn::Neg(y)), select(is_x, x, select(is_z, z, y)) ^ sign}};
}

// One difference for the whole quad, so that its pixels agree on the level of detail.
HWY_INLINE Floats coarse_ddx(Floats value) {
  return hn::Broadcast<1>(value) - hn::Broadcast<0>(value);
}
HWY_INLINE Floats coarse_ddy(Floats value) {
  return hn::Broadcast<2>(value) - hn::Broadcast<0>(value);
}

// Where a look-up samples, in normalised coordinates (texels for rectangles), and how those change
// from pixel to pixel.
struct Footprint {
  Vector3 position;
  Ints face;
  Vector3 ddx, ddy;
};

// Turns a footprint of directions into one on a face.
HWY_INLINE void project_to_cube(Footprint& footprint, bool with_gradients) {
  footprint.face = cube_face(footprint.position);
  const Vector3 centre = on_cube_face(footprint.face, footprint.position);
  const Floats inverse = floats(1) / centre.at[2];
  const Floats s = centre.at[0] * inverse;
  const Floats t = centre.at[1] * inverse;
  const Floats half = floats(0.5F);
  footprint.position = {{s * half + half, t * half + half, floats(0)}};
  if (!with_gradients) return;
  for (Vector3* gradient : {&footprint.ddx, &footprint.ddy}) {
    const Vector3 step = on_cube_face(footprint.face, *gradient);
    *gradient = {{(step.at[0] - s * step.at[2]) * inverse * half,
                  (step.at[1] - t * step.at[2]) * inverse * half, floats(0)}};
  }
}

// Half the logarithm of a squared length. The logarithm is linear between powers of two, which is
// the float's own bits; GL 4.6, 8.14.1 allows that, and llvmpipe does the same.
HWY_INLINE Floats level_of_detail(Floats squared_length) {
  const Ints bits = as_ints(greater(squared_length, floats(0)));
  return to_floats(bits - ints(127 << 23)) * floats(0x1p-24F);
}

HWY_INLINE Floats bias_and_clamp(const Sampler& sampler, Floats lod) {
  return clamp(lod + floats(sampler.lod_bias), floats(sampler.min_lod), floats(sampler.max_lod));
}

// Whether the result depends on the level of detail at all.
HWY_INLINE bool needs_lod(const Sampler& sampler) {
  return sampler.mip_filter != MipFilter::kNone || sampler.min_filter != sampler.mag_filter ||
         sampler.max_anisotropy > 1;
}

HWY_INLINE Ints level_size(int base, Ints level) {
  return hn::Max(as_ints(as_uints(ints(base)) >> as_uints(level)), ints(1));
}

HWY_INLINE Floats compare_depth(const BoundTexture& texture, Floats reference, Floats depth) {
  if (texture.format.kind == NumberKind::kUnorm) reference = saturate(reference);
  return select(compare_floats(texture.sampler.compare, reference, depth), floats(1), floats(0));
}

// Component `c` of a look-up's result.
HWY_INLINE Floats swizzled(const BoundTexture& texture, const Rgba& texel, size_t c) {
  const Swizzle source = texture.swizzle[c];
  if (source <= Swizzle::kAlpha) return texel.at[static_cast<size_t>(source)];
  return as_floats(ints(source == Swizzle::kOne ? static_cast<int32_t>(texture.format.one()) : 0));
}

// Loads and unpacks the texel at a byte offset into one of the texture's images, for each lane.
void load_texels(const BoundTexture& texture, const int32_t* images, const uint32_t* offsets,
                 Rgba& out);

// Rows and planes are padded as in Image.
HWY_INLINE Ints padded(Ints size) { return (size + ints(3)) & ints(~3); }

// Returns false, with nothing written, if the batch reaches a border or the seam of a cube.
bool sample_simple(const BoundTexture& texture, const LookupStep& lookup, Batch& batch);

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
