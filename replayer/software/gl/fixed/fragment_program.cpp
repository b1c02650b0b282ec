// Texture combiners, the colour sum and fog as IR. GL 4.6 compatibility, chapter 16.

#include "replayer/software/gl/fixed/fragment_program.h"

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/fixed/expression.h"
#include "replayer/software/gl/state/enables.h"

namespace glreel::software::gl {
namespace {

using shader::TextureKind;

uint8_t position_coordinates(TextureKind kind) {
  if (kind == TextureKind::k1D) return 0b1;
  return kind == TextureKind::k3D || kind == TextureKind::kCube ? 0b111 : 0b11;
}

class FragmentGenerator : Generator {
 public:
  explicit FragmentGenerator(const FragmentKey& key)
      : Generator(shader::Stage::kFragment),
        key_(key),
        primary_(color_input(0)),
        color_(primary_) {}

  shader::Program generate() {
    for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
      texels_[unit].fill(constant(0));
      if (key_.units[unit].enabled) texels_[unit] = sample(unit);
    }
    for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
      if (key_.units[unit].enabled) color_ = combine(unit);
    }
    if (key_.color_sum) {
      const Real4 secondary = color_input(1);
      for (size_t c = 0; c < 3; ++c) color_[c] = limited(color_[c] + secondary[c]);
    }
    if (key_.fog_mode != 0) {
      const Real clearness = saturate(fog_factor());
      for (size_t c = 0; c < 3; ++c)
        color_[c] = mix(fog(offsetof(FogParameters, color), c), color_[c], clearness);
    }
    output(shader::result::kColor, color_);
    builder().layout().broadcast_color = true;
    return builder().finish();
  }

 private:
  Real4 color_input(uint32_t which) {
    if (has_bit(key_.constant_colors, which))
      return uniform4(offsetof(FragmentUniforms, colors) + which * sizeof(Vec4));
    return input4(shader::slot::kFrontColor + 4 * which, shader::Interpolation::kColor);
  }

  Real limited(Real value) const { return key_.clamp ? saturate(value) : value; }

  Real4 sample(unsigned unit) {
    const UnitKey& key = key_.units[unit];
    Real4 coordinates = has_bit(key_.constant_tex_coords, unit)
                            ? uniform4(offsetof(FragmentUniforms, tex_coords) + unit * sizeof(Vec4))
                            : input4(shader::slot::kTexCoord + 4 * unit);
    if (key.projective) coordinates = scaled3(coordinates, 1 / coordinates[3]);
    shader::Lookup lookup{.kind = key.kind, .texture = static_cast<uint8_t>(unit)};
    for (const unsigned c : SetBits(position_coordinates(key.kind)))
      lookup.coordinates[c] = coordinates[c].value;
    if (key.shadow) lookup.reference = coordinates[key.kind == TextureKind::kCube ? 3 : 2].value;
    const shader::Vec4 texel = builder().texture(lookup);
    return {real(texel[0]), real(texel[1]), real(texel[2]), real(texel[3])};
  }

  Real source_value(unsigned unit, GLenum source, size_t component) {
    switch (source) {
      case GL_ZERO: return constant(0);
      case GL_ONE: return constant(1);
      case GL_TEXTURE: return texels_[unit][component];
      case GL_CONSTANT:
        return uniform(offsetof(FragmentUniforms, environment_colors),
                       size_t{4} * unit + component);
      case GL_PRIMARY_COLOR: return primary_[component];
      case GL_PREVIOUS: return color_[component];
      default: return texels_[source - GL_TEXTURE0][component];
    }
  }

  Real argument(unsigned unit, const CombinerKey& combiner, size_t index, size_t component) {
    const GLenum operand = combiner.operands[index];
    const bool of_alpha = operand == GL_SRC_ALPHA || operand == GL_ONE_MINUS_SRC_ALPHA;
    const Real value = source_value(unit, combiner.sources[index], of_alpha ? 3 : component);
    return operand == GL_ONE_MINUS_SRC_COLOR || operand == GL_ONE_MINUS_SRC_ALPHA ? 1 - value
                                                                                  : value;
  }

  Real dot_product(unsigned unit, const CombinerKey& combiner) {
    std::array<Real4, 2> vectors;
    for (size_t i = 0; i < 6; ++i)
      vectors[i / 3][i % 3] = argument(unit, combiner, i / 3, i % 3) * 2 - 1;
    return dot3(vectors[0], vectors[1]);
  }

  // GL 4.6 compatibility, table 16.3.
  Real apply(unsigned unit, const CombinerKey& combiner, size_t component) {
    const auto arg = [&](size_t index) { return argument(unit, combiner, index, component); };
    switch (combiner.function) {
      case GL_REPLACE: return arg(0);
      case GL_MODULATE: return arg(0) * arg(1);
      case GL_ADD: return arg(0) + arg(1);
      case GL_ADD_SIGNED: return arg(0) + arg(1) - 0.5F;
      case GL_SUBTRACT: return arg(0) - arg(1);
      case GL_INTERPOLATE: return mix(arg(1), arg(0), arg(2));
      case GL_MODULATE_ADD_ATI: return arg(0) * arg(2) + arg(1);
      case GL_MODULATE_SIGNED_ADD_ATI: return arg(0) * arg(2) + arg(1) - 0.5F;
      case GL_MODULATE_SUBTRACT_ATI: return arg(0) * arg(2) - arg(1);
      case kSumOfProducts: return arg(0) * arg(1) + arg(2) * arg(3);
      case kSignedSumOfProducts: return arg(0) * arg(1) + arg(2) * arg(3) - 0.5F;
      default: return dot_product(unit, combiner);
    }
  }

  Real combine_component(unsigned unit, const CombinerKey& combiner, uint16_t scale,
                         size_t component) {
    const Real value = apply(unit, combiner, component);
    const GLenum function = combiner.function;
    // EXT_texture_env_dot3 has no scale.
    if (scale != 1 && function != GL_DOT3_RGB_EXT && function != GL_DOT3_RGBA_EXT) {
      return limited(value * scale);
    }
    const bool stays_in_range =
        function == GL_REPLACE || function == GL_MODULATE || function == GL_INTERPOLATE;
    return stays_in_range ? value : limited(value);
  }

  Real4 combine(unsigned unit) {
    const UnitKey& key = key_.units[unit];
    Real4 result;
    for (size_t c = 0; c < 3; ++c) result[c] = combine_component(unit, key.rgb, key.rgb.scale, c);
    const bool dot_in_alpha =
        key.rgb.function == GL_DOT3_RGBA || key.rgb.function == GL_DOT3_RGBA_EXT;
    result[3] = combine_component(unit, dot_in_alpha ? key.rgb : key.alpha, key.alpha.scale, 3);
    return result;
  }

  Real fog(size_t member, size_t index = 0) {
    return uniform(offsetof(FragmentUniforms, fog) + member, index);
  }

  Real fog_factor() {
    const Real distance = real(builder().input(shader::slot::kFogCoord));
    if (key_.fog_mode == GL_LINEAR) {
      return (fog(offsetof(FogParameters, end)) - distance) * fog(offsetof(FogParameters, scale));
    }
    const Real thickness = fog(offsetof(FogParameters, density)) * distance;
    return exponential(-(key_.fog_mode == GL_EXP ? thickness : thickness * thickness));
  }

  const FragmentKey& key_;
  Real4 primary_;
  Real4 color_;  // The result so far.
  std::array<Real4, kMaxFixedTextureUnits> texels_;
};

}  // namespace

uint8_t coordinates_read(const UnitKey& unit) {
  const uint8_t reference = unit.kind == TextureKind::kCube ? 0b1000 : 0b100;
  return position_coordinates(unit.kind) | (unit.shadow ? reference : 0) |
         (unit.projective ? 0b1000 : 0);
}

shader::Program generate_fragment_program(const FragmentKey& key) {
  return FragmentGenerator(key).generate();
}

}  // namespace glreel::software::gl
