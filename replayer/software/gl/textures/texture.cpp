#include "replayer/software/gl/textures/texture.h"

#include <algorithm>

namespace glreel::software::gl {

Texture::Texture(const Context& context, GLuint name, const TextureTarget& target)
    : name(name), target(target) {
  if (context.is_core()) parameters.depth_mode = GL_RED;
  if (target.kind == TextureKind::kRectangle) {
    raster::Sampler& sampler = parameters.sampling.sampler;
    sampler.wrap.fill(raster::Wrap::kClampToEdge);
    sampler.min_filter = raster::Filter::kLinear;
    sampler.mip_filter = raster::MipFilter::kNone;
  }
}

const StoredImage& Texture::image(int level, int face) const {
  static const StoredImage kNoImage;
  const int64_t index = int64_t{level} * target.faces() + face;
  const bool exists =
      level >= 0 && face >= 0 && face < target.faces() && index < std::ssize(images_);
  return exists ? images_[index] : kNoImage;
}

void Texture::set_image(int level, int face, StoredImage image) {
  const size_t index = level * target.faces() + face;
  if (index >= images_.size()) images_.resize(index + 1);
  images_[index] = std::move(image);
  changed();
}

void Texture::remove_images() {
  images_.clear();
  changed();
}

int Texture::base_level() const {
  return is_immutable() ? std::min(parameters.base_level, range.levels - 1) : parameters.base_level;
}

int Texture::max_level() const {
  if (!is_immutable()) return parameters.max_level;
  return std::clamp(parameters.max_level, base_level(), range.levels - 1);
}

bool Texture::is_level_complete(int level) const {
  const StoredImage& first = image(level);
  for (int face = 0; face < target.faces(); ++face) {
    const StoredImage& other = image(level, face);
    if (!other.texels || other.size != first.size) return false;
    if (other.format->storage != first.format->storage) return false;
    if (other.format->base != first.format->base) return false;
  }
  return true;
}

TextureUnits::TextureUnits(Context& context) {
  for (int kind = 0; kind < kTextureKinds; ++kind) {
    defaults[kind] = std::make_shared<Texture>(context, 0, texture_targets()[kind]);
    proxies[kind] = std::make_shared<Texture>(context, 0, texture_targets()[kind]);
  }
}

std::shared_ptr<Texture> texture_to_bind(Context& context, GLuint name,
                                         const TextureTarget& target) {
  TextureNames& names = context.shared<TextureNames>();
  if (context.is_core() && !names.is_used(name)) return nullptr;
  std::shared_ptr<Texture>& texture = names.slot(name);
  if (!texture) texture = std::make_shared<Texture>(context, name, target);
  return &texture->target == &target ? texture : nullptr;
}

}  // namespace glreel::software::gl
