// Sorts the state of a draw into the key of its fragment program and that program's inputs.

#include "replayer/software/gl/fixed/fragment_stage.h"

#include <algorithm>

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/fixed/fragment_program.h"
#include "replayer/software/gl/fixed/lighting.h"
#include "replayer/software/gl/fixed/program_cache.h"
#include "replayer/software/gl/fixed/texture_units.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/textures/texture_binding.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

struct FragmentStage {
  ProgramCache<FragmentKey, generate_fragment_program> programs;
  FragmentUniforms uniforms{};
  std::array<raster::TextureBinding, kMaxFixedTextureUnits> textures;
};

struct EnabledKind {
  Enables::Flag Enables::*flag;
  raster::TextureKind kind;
};

// Of the enabled targets, the first with a complete texture is used.
constexpr EnabledKind kKindsByPriority[] = {
    {&Enables::texture_cube_map, raster::TextureKind::kCube},
    {&Enables::texture_3d, raster::TextureKind::k3D},
    {&Enables::texture_rectangle, raster::TextureKind::kRectangle},
    {&Enables::texture_2d, raster::TextureKind::k2D},
    {&Enables::texture_1d, raster::TextureKind::k1D}};

CombinerKey combiner_key(const Combiner& combiner, bool four_arguments) {
  CombinerKey key{.function = static_cast<uint16_t>(combiner.function),
                  .scale = static_cast<uint16_t>(combiner.scale)};
  if (four_arguments && key.function == GL_ADD) key.function = kSumOfProducts;
  if (four_arguments && key.function == GL_ADD_SIGNED) key.function = kSignedSumOfProducts;
  std::copy(combiner.sources.begin(), combiner.sources.end(), key.sources.begin());
  std::copy(combiner.operands.begin(), combiner.operands.end(), key.operands.begin());
  return key;
}

// The older modes are special cases of combiners. GL 4.6 compatibility, tables 16.1 and 16.2.
constexpr CombinerKey simple_combiner(uint16_t function, uint16_t first,
                                      uint16_t third_operand = GL_SRC_COLOR) {
  return {function, {first, GL_PREVIOUS, GL_TEXTURE}, {GL_SRC_COLOR, GL_SRC_COLOR, third_operand}};
}
constexpr CombinerKey kKeepPrevious = simple_combiner(GL_REPLACE, GL_PREVIOUS);

CombinerKey simple_rgb(GLenum mode, GLenum base_format) {
  if (base_format == GL_ALPHA) return kKeepPrevious;
  if (mode == GL_BLEND) return simple_combiner(GL_INTERPOLATE, GL_CONSTANT);
  if (mode != GL_DECAL) return simple_combiner(mode, GL_TEXTURE);
  if (base_format == GL_RGBA) return simple_combiner(GL_INTERPOLATE, GL_TEXTURE, GL_SRC_ALPHA);
  const bool undefined = base_format == GL_LUMINANCE || base_format == GL_LUMINANCE_ALPHA ||
                         base_format == GL_INTENSITY;
  return undefined ? kKeepPrevious : simple_combiner(GL_REPLACE, GL_TEXTURE);
}

CombinerKey simple_alpha(GLenum mode, GLenum base_format) {
  const bool has_alpha =
      base_format == GL_RGBA || base_format == GL_ALPHA || base_format == GL_LUMINANCE_ALPHA;
  if (mode == GL_DECAL) return kKeepPrevious;
  if (base_format == GL_INTENSITY) return simple_rgb(mode, base_format);
  if (!has_alpha) return kKeepPrevious;
  return simple_combiner(mode == GL_REPLACE ? GL_REPLACE : GL_MODULATE, GL_TEXTURE);
}

// Leaves the key disabled if the unit has no texture to apply.
void describe_unit(Context& context, unsigned unit, UnitKey& key, raster::TextureBinding& binding) {
  for (const auto& [flag, kind] : kKindsByPriority) {
    if (!has_bit(context.state<Enables>().*flag, unit)) continue;
    binding = texture_binding(context, unit, kind);
    if (!binding.view) continue;
    key.enabled = true;
    key.kind = kind;
    key.shadow = binding.sampler.compare_enabled &&
                 raster::format_info(binding.view->format).depth.bits != 0;
    const TexEnv& env = context.state<FixedUnits>().environments[unit];
    if (env.mode == GL_COMBINE || env.mode == GL_COMBINE4_NV) {
      key.rgb = combiner_key(env.rgb, env.mode == GL_COMBINE4_NV);
      key.alpha = combiner_key(env.alpha, env.mode == GL_COMBINE4_NV);
    } else {
      const GLenum base_format = texture_base_format(context, unit, kind);
      key.rgb = simple_rgb(env.mode, base_format);
      key.alpha = simple_alpha(env.mode, base_format);
    }
    return;
  }
}

// GL leaves undefined what a shader does not write. Drivers supply the current values.
void describe_unwritten_inputs(Context& context, const raster::Draw& draw, FragmentKey& key,
                               FragmentUniforms& uniforms) {
  namespace slot = shader::slot;
  const auto& source = draw.geometry.program ? draw.geometry.program : draw.vertex.program;
  if (!source) return;
  const auto written = [&source](uint32_t first) {
    return shader::writes_output(*source, first) || shader::writes_output(*source, first + 1) ||
           shader::writes_output(*source, first + 2) || shader::writes_output(*source, first + 3);
  };
  const auto& current = context.state<Immediate>();
  for (unsigned i = 0; i < 2; ++i) {
    if (written(slot::kFrontColor + 4 * i) || written(slot::kBackColor + 4 * i)) continue;
    key.constant_colors |= 1U << i;
    uniforms.colors[i] = current.current_color(attribute::kColor + i);
  }
  const uint32_t replaced =
      draw.topology == raster::Topology::kPoints ? draw.raster.coord_replace : 0;
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    if (!key.units[unit].enabled || has_bit(replaced, unit) || written(slot::kTexCoord + 4 * unit))
      continue;
    key.constant_tex_coords |= 1U << unit;
    uniforms.tex_coords[unit] = current.current_color(attribute::kTexCoord + unit);
  }
}

}  // namespace

VertexNeeds bind_fixed_fragment_stage(Context& context, uint32_t projective, raster::Draw& draw) {
  auto& stage = context.state<FragmentStage>();
  const auto& on = context.state<Enables>();
  FragmentKey key{.clamp = draw.fragment_state.clamp_color};
  const auto limited = [&key](const Vec4& color) { return key.clamp ? saturate(color) : color; };
  VertexNeeds needs;

  const uint32_t units =
      on.texture_1d | on.texture_2d | on.texture_3d | on.texture_cube_map | on.texture_rectangle;
  for (const unsigned unit : SetBits(units)) {
    UnitKey& unit_key = key.units[unit];
    describe_unit(context, unit, unit_key, stage.textures[unit]);
    if (!unit_key.enabled) continue;
    unit_key.projective = has_bit(projective, unit) && unit_key.kind != raster::TextureKind::kCube;
    needs.tex_coords[unit] = coordinates_read(unit_key);
    stage.uniforms.environment_colors[unit] =
        limited(context.state<FixedUnits>().environments[unit].color);
  }

  describe_unwritten_inputs(context, draw, key, stage.uniforms);

  const bool lit_apart =
      on.lighting != 0 && context.state<Lighting>().color_control == GL_SEPARATE_SPECULAR_COLOR;
  key.color_sum = needs.secondary_color = on.color_sum != 0 || lit_apart;
  needs.fog = on.fog != 0;
  if (needs.fog) {
    const auto& fog = context.state<Fog>();
    key.fog_mode = fog.mode;
    stage.uniforms.fog = fog.parameters;
    stage.uniforms.fog.color = limited(fog.parameters.color);
  }

  draw.fragment = {.program = stage.programs.get(key),
                   .uniforms = {reinterpret_cast<const uint32_t*>(&stage.uniforms),
                                sizeof stage.uniforms / sizeof(uint32_t)},
                   .textures = std::span(stage.textures).first(std::bit_width(units))};
  return needs;
}

}  // namespace glreel::software::gl
