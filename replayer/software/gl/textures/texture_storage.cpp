// Immutable storage and multisample textures. GL 4.6, 8.19 and 8.8.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {
namespace {

struct StorageRequest {
  int dimensions;
  GLenum format;
  Extent size;
  int levels = 1;
  bool immutable = true;
  std::optional<int> samples;
  bool fixed_sample_locations = true;
};

GlError check_storage(const TextureCall& call, const StorageRequest& request,
                      const InternalFormat& format) {
  if (request.immutable && format.has(InternalFormat::kUnsized)) return GlError::kInvalidEnum;
  if (request.samples && !format.is_renderable()) return GlError::kInvalidEnum;
  if (request.samples.value_or(1) < 1 || request.size.negative()) return GlError::kInvalidValue;
  if (call.texture->is_immutable()) return GlError::kInvalidOperation;
  if (!request.immutable) return GlError::kNone;
  if (request.levels < 1 || request.size.empty()) return GlError::kInvalidValue;
  if (request.levels > call.target().full_levels(request.size)) return GlError::kInvalidOperation;
  return call.texture->name == 0 && !call.proxy ? GlError::kInvalidOperation : GlError::kNone;
}

GlError allocate_storage(Context& context, const TextureCall& call, const StorageRequest& request) {
  Texture& texture = *call.texture;
  const TextureTarget& target = texture.target;
  if (call.face >= 0 || target.dimensions != request.dimensions ||
      target.is_multisample() != request.samples.has_value()) {
    return call.wrong_target();
  }
  const InternalFormat* format = nullptr;
  GlError error = choose_format(context, target, request.format, format);
  if (failed(error) || format == nullptr) return error;
  if (error = check_storage(call, request, *format); failed(error)) return error;

  ImageDescription image{format, request.size, request.samples ? raster::kMultisampleCount : 0,
                         request.fixed_sample_locations, target.kind == TextureKind::k1DArray};
  if (call.proxy) texture.remove_images();
  if (!target.allows(request.size, 0)) return call.proxy ? error : GlError::kInvalidValue;
  // The faces of a cube map are the layers of one image, so that a view can regroup them.
  image.size.depth *= target.faces();
  if (!image.fits_in_memory()) return call.proxy ? error : GlError::kOutOfMemory;
  texture.remove_images();
  for (int level = 0; level < request.levels; ++level) {
    const StoredImage all(image);
    for (int face = 0; face < target.faces(); ++face) {
      texture.set_image(level, face, target.faces() > 1 ? all.view(face, 1) : all);
    }
    image.size = target.reduced(image.size, 1);
  }
  if (request.immutable && !call.proxy) {
    texture.range = {0, request.levels, 0, target.faces() * target.layers(request.size)};
    if (target.kind == TextureKind::k3D) texture.range.layers = 1;
  }
  return GlError::kNone;
}

GlError tex_storage_1d(Context& context, const TextureCall& call, GLsizei levels, GLenum format,
                       GLsizei width) {
  return allocate_storage(context, call, {1, format, {width}, levels});
}

GlError tex_storage_2d(Context& context, const TextureCall& call, GLsizei levels, GLenum format,
                       GLsizei width, GLsizei height) {
  return allocate_storage(context, call, {2, format, {width, height}, levels});
}

GlError tex_storage_3d(Context& context, const TextureCall& call, GLsizei levels, GLenum format,
                       GLsizei width, GLsizei height, GLsizei depth) {
  return allocate_storage(context, call, {3, format, {width, height, depth}, levels});
}

template <bool kImmutable>
GlError multisample_2d(Context& context, const TextureCall& call, GLsizei samples, GLenum format,
                       GLsizei width, GLsizei height, GLboolean fixed) {
  return allocate_storage(context, call,
                          {2, format, {width, height}, 1, kImmutable, samples, fixed != GL_FALSE});
}

template <bool kImmutable>
GlError multisample_3d(Context& context, const TextureCall& call, GLsizei samples, GLenum format,
                       GLsizei width, GLsizei height, GLsizei depth, GLboolean fixed) {
  return allocate_storage(
      context, call,
      {3, format, {width, height, depth}, 1, kImmutable, samples, fixed != GL_FALSE});
}

void install_texture_storage(format::FunctionTable& gl) {
  unlisted_forms<tex_storage_1d>(gl.glTexStorage1D, gl.glTextureStorage1D, gl.glTextureStorage1DEXT,
                                 kNoForm);
  unlisted_forms<tex_storage_2d>(gl.glTexStorage2D, gl.glTextureStorage2D, gl.glTextureStorage2DEXT,
                                 kNoForm);
  unlisted_forms<tex_storage_3d>(gl.glTexStorage3D, gl.glTextureStorage3D, gl.glTextureStorage3DEXT,
                                 kNoForm);
  unlisted_forms<multisample_2d<true>>(gl.glTexStorage2DMultisample,
                                       gl.glTextureStorage2DMultisample,
                                       gl.glTextureStorage2DMultisampleEXT, kNoForm);
  unlisted_forms<multisample_3d<true>>(gl.glTexStorage3DMultisample,
                                       gl.glTextureStorage3DMultisample,
                                       gl.glTextureStorage3DMultisampleEXT, kNoForm);
  unlisted<TextureForms<multisample_2d<false>>::bound>(gl.glTexImage2DMultisample);
  unlisted<TextureForms<multisample_3d<false>>::bound>(gl.glTexImage3DMultisample);
}

}  // namespace

extern const Topic kTextureStorageTopic{.install = install_texture_storage};

}  // namespace glreel::software::gl
