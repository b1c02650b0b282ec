// Texture completeness, and what a draw samples. GL 4.6, 8.17.

#include <algorithm>

#include "replayer/software/gl/fixed/texture_units.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/textures/buffer_texture.h"
#include "replayer/software/gl/textures/texture.h"
#include "replayer/software/gl/textures/texture_binding.h"

namespace glreel::software::gl {
namespace {

// Needs a complete base level.
int last_sampled_level(const Texture& texture) {
  const int base = texture.base_level();
  const int smallest = base + texture.target.full_levels(texture.image(base).size) - 1;
  return std::min(texture.max_level(), smallest);
}

bool has_all_mipmaps(const Texture& texture) {
  const int base = texture.base_level();
  const StoredImage& first = texture.image(base);
  if (texture.max_level() < base) return false;
  for (int level = base + 1; level <= last_sampled_level(texture); ++level) {
    if (!texture.is_level_complete(level)) return false;
    const StoredImage& image = texture.image(level);
    if (image.size != texture.target.reduced(first.size, level - base)) return false;
    if (image.format->storage != first.format->storage) return false;
    if (image.format->base != first.format->base) return false;
  }
  return true;
}

bool samples_stencil(const Texture& texture, const InternalFormat& format) {
  return format.has_stencil() &&
         (!format.has_depth() || texture.parameters.depth_stencil_mode == GL_STENCIL_INDEX);
}

// GLES 3.0, 3.8.10: sized depth formats read as red, while OES_depth_texture's read as luminance.
GLenum sampled_base_format(const Context& context, const Texture& texture) {
  const InternalFormat* format = texture.image(texture.base_level()).format;
  if (format == nullptr) return GL_RGBA;
  if (format->is_color()) return format->base;
  if (samples_stencil(texture, *format)) return GL_RED;
  const bool sized_in_es = context.is_es() && !format->has(InternalFormat::kUnsized);
  return sized_in_es ? GL_RED : texture.parameters.depth_mode;
}

std::shared_ptr<const raster::TextureView> make_texture_view(const Context& context,
                                                             const Texture& texture, bool srgb) {
  const int base = texture.base_level();
  const InternalFormat& format = *texture.image(base).format;
  const GLenum base_format = sampled_base_format(context, texture);
  const bool depth_as_alpha = !format.is_color() && base_format == GL_ALPHA;
  auto view = std::make_shared<raster::TextureView>();
  view->kind = texture.target.kind;
  view->format = srgb ? format.storage : raster::without_srgb(format.storage);
  view->stencil = samples_stencil(texture, format);
  view->swizzle = compose(depth_as_alpha ? swizzles("000r") : sampled_components(base_format),
                          texture.parameters.swizzle);
  const int last = texture.completeness.mipmaps ? last_sampled_level(texture) : base;
  for (int level = base; level <= last; ++level) {
    for (int face = 0; face < texture.target.faces(); ++face) {
      view->images.push_back(texture.image(level, face).texels);
    }
  }
  return view;
}

bool is_complete_for(Texture& texture, const raster::Sampler& sampler) {
  Completeness& state = texture.completeness;
  if (!state.known) {
    state.known = true;
    state.base = texture.is_level_complete(texture.base_level());
    state.mipmaps = state.base && has_all_mipmaps(texture);
  }
  if (!state.base || texture.target.is_multisample()) return state.base;
  const InternalFormat& format = *texture.image(texture.base_level()).format;
  const bool blends_texels = sampler.mag_filter == raster::Filter::kLinear ||
                             sampler.min_filter == raster::Filter::kLinear ||
                             sampler.mip_filter == raster::MipFilter::kLinear;
  if (blends_texels && (format.is_integer() || samples_stencil(texture, format))) return false;
  return state.mipmaps || sampler.mip_filter == raster::MipFilter::kNone;
}

}  // namespace

raster::TextureBinding texture_binding(Context& context, unsigned unit, raster::TextureKind kind) {
  if (unit >= kMaxCombinedTextureUnits) return {};
  const TextureUnits& units = context.state<TextureUnits>();
  Texture& texture = *units.texture(unit, kind);
  if (kind == TextureKind::kBuffer) return buffer_texture_binding(texture);
  const SamplerState& state =
      units.samplers[unit] ? units.samplers[unit]->state : texture.parameters.sampling;
  if (!is_complete_for(texture, state.sampler)) return {};

  auto& view = texture.completeness.views[state.decode_srgb ? 1 : 0];
  if (!view) view = make_texture_view(context, texture, state.decode_srgb);
  raster::TextureBinding binding{view, state.sampler};
  raster::Sampler& sampler = binding.sampler;
  sampler.lod_bias =
      std::clamp(sampler.lod_bias + unit_lod_bias(context, unit), -kMaxLodBias, kMaxLodBias);
  if (view->stencil || !texture.image(texture.base_level()).format->has_depth()) {
    sampler.compare_enabled = false;
  }
  if (texture.target.is_cube()) {
    sampler.seamless_cube |=
        context.api() == Api::kEs2 || context.state<Enables>().cube_map_seamless != 0;
  }
  return binding;
}

GLenum texture_base_format(Context& context, unsigned unit, raster::TextureKind kind) {
  return sampled_base_format(context, *context.state<TextureUnits>().texture(unit, kind));
}

}  // namespace glreel::software::gl
