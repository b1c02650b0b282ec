// GL 4.6, 8.14.4.

#include "replayer/software/gl/textures/mipmaps.h"

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/images/resample.h"
#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {
namespace {

bool can_filter(const InternalFormat& format) {
  return !format.is_integer() && !format.has_stencil();
}

GlError generate_mipmap(Context& context, const TextureCall& call) {
  Texture& texture = *call.texture;
  if (!call.is_whole_texture() || texture.target.levels == 1) return call.wrong_target();
  if (texture.base_level() >= texture.max_level()) return GlError::kNone;
  const StoredImage& base = texture.image(texture.base_level());
  if (base.format == nullptr || !can_filter(*base.format)) return GlError::kInvalidOperation;
  if (texture.target.faces() > 1 && !texture.is_level_complete(texture.base_level())) {
    return GlError::kInvalidOperation;
  }
  for (int face = 0; face < texture.target.faces(); ++face) {
    generate_face_mipmaps(context, texture, face);
  }
  return GlError::kNone;
}

void install_mipmaps(format::FunctionTable& gl) {
  unlisted_forms<generate_mipmap>(gl.glGenerateMipmap, gl.glGenerateTextureMipmap,
                                  gl.glGenerateTextureMipmapEXT, gl.glGenerateMultiTexMipmapEXT);
}

}  // namespace

void generate_face_mipmaps(Context& context, Texture& texture, int face) {
  const int base = texture.base_level();
  if (!texture.image(base, face).texels) return;
  ImageDescription wanted = texture.image(base, face);
  const TextureTarget& target = texture.target;
  const int last = std::min(
      {texture.max_level(), base + target.full_levels(wanted.size) - 1, target.levels - 1});
  for (int level = base + 1; level <= last; ++level) {
    wanted.size = target.reduced(wanted.size, 1);
    const StoredImage& old = texture.image(level, face);
    if (old.format != wanted.format || old.size != wanted.size) {
      texture.set_image(level, face, StoredImage(wanted));
    }
  }
  raster::Device& device = context.device();
  if (!device.draws_pixels()) return;
  const bool srgb = wanted.format->info().srgb && texture.parameters.sampling.decode_srgb;
  for (int level = base + 1; level <= last; ++level) {
    PixelBox to = texture.image(level, face).write(device);
    ConstPixelBox from = texture.image(level - 1, face).read(device);
    from.layout.srgb = to.layout.srgb = srgb;
    reduce(device, from, to);
  }
  // Only now, so that the losses do not add up from level to level.
  for (int level = base + 1; level <= last; ++level) {
    const StoredImage& image = texture.image(level, face);
    compress_texels(device, image, {}, image.size);
  }
}

extern const Topic kMipmapTopic{.install = install_mipmaps};

}  // namespace glreel::software::gl
