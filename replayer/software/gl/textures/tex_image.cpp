// Texture images from the program's pixels. GL 4.6, 8.5 and 8.6.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/pixels/pixel_transfer.h"
#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {
namespace {

GlError check_client_format(const ClientFormat& client, const InternalFormat& format) {
  if (const auto error = GlError{client.check()}; failed(error)) return error;
  return can_store(client.kind(), format) ? GlError::kNone : GlError::kInvalidOperation;
}

void upload(Context& context, const RegionParts& region, const ConstPixelBox& pixels,
            const ClientFormat& client) {
  const PixelStep step = unpack_step(context, client);
  for (const ImagePart& part : region.parts) {
    store_pixels(context, part, pixels.part({0, 0, part.first_slice}, part.size), client.kind(),
                 step);
  }
}

// A new level follows the one above it, whatever type its own pixels have.
const InternalFormat& format_of_level(const Context& context, const TextureCall& call,
                                      const InternalFormat& requested, int level, GLenum type) {
  const InternalFormat& format = effective_format(requested, type, context.is_es());
  const InternalFormat* above = call.texture->image(level - 1, call.face_or_first()).format;
  return above == &requested ? requested : format;
}

GlError tex_image(Context& context, const TextureCall& call, const NewImage& image,
                  const ClientFormat& client, const void* pixels) {
  const InternalFormat* format = nullptr;
  GlError error = check_new_image(context, call, image, format);
  if (failed(error) || format == nullptr) return error;
  if (error = check_client_format(client, *format); failed(error)) return error;
  format = &format_of_level(context, call, *format, image.level, client.type);
  std::optional<ImageDescription> description;
  error = describe_new_image(call, image, *format, description);
  if (!description) return error;
  UnpackedImage source;
  error = source.open(context, {client, image.dimensions, image.size, pixels});
  if (failed(error)) return error;

  Texture& texture = *call.texture;
  texture.set_image(image.level, call.face_or_first(), StoredImage(*description));
  const RegionParts region = whole_image(texture, image.level, call.face_or_first());
  if (source.box.data != nullptr) {
    upload(context, region, source.box.part(image.inner_offset(texture.target), description->size),
           client);
  }
  texels_changed(context, texture, image.level, region);
  return GlError::kNone;
}

GlError tex_sub_image(Context& context, const TextureCall& call, const TextureRegion& where,
                      const ClientFormat& client, const void* pixels) {
  RegionParts region;
  GlError error = locate_writable_region(call, where, region);
  if (!failed(error)) error = check_client_format(client, *region.format);
  UnpackedImage source;
  if (!failed(error)) error = source.open(context, {client, where.dimensions, where.size, pixels});
  if (failed(error)) return error;
  if (source.box.data != nullptr) upload(context, region, source.box, client);
  texels_changed(context, *call.texture, where.level, region);
  return GlError::kNone;
}

GlError tex_image_1d(Context& context, const TextureCall& call, GLint level, GLenum internal,
                     GLsizei width, GLint border, GLenum format, GLenum type, const void* pixels) {
  return tex_image(context, call, {1, level, internal, {width}, border}, {format, type}, pixels);
}

GlError tex_image_2d(Context& context, const TextureCall& call, GLint level, GLenum internal,
                     GLsizei width, GLsizei height, GLint border, GLenum format, GLenum type,
                     const void* pixels) {
  return tex_image(context, call, {2, level, internal, {width, height}, border}, {format, type},
                   pixels);
}

GlError tex_image_3d(Context& context, const TextureCall& call, GLint level, GLenum internal,
                     GLsizei width, GLsizei height, GLsizei depth, GLint border, GLenum format,
                     GLenum type, const void* pixels) {
  return tex_image(context, call, {3, level, internal, {width, height, depth}, border},
                   {format, type}, pixels);
}

GlError tex_sub_image_1d(Context& context, const TextureCall& call, GLint level, GLint x,
                         GLsizei width, GLenum format, GLenum type, const void* pixels) {
  return tex_sub_image(context, call, {1, level, {x}, {width}}, {format, type}, pixels);
}

GlError tex_sub_image_2d(Context& context, const TextureCall& call, GLint level, GLint x, GLint y,
                         GLsizei width, GLsizei height, GLenum format, GLenum type,
                         const void* pixels) {
  return tex_sub_image(context, call, {2, level, {x, y}, {width, height}}, {format, type}, pixels);
}

GlError tex_sub_image_3d(Context& context, const TextureCall& call, GLint level, GLint x, GLint y,
                         GLint z, GLsizei width, GLsizei height, GLsizei depth, GLenum format,
                         GLenum type, const void* pixels) {
  return tex_sub_image(context, call, {3, level, {x, y, z}, {width, height, depth}}, {format, type},
                       pixels);
}

void install_tex_image(format::FunctionTable& gl) {
  listed_forms<tex_image_1d>(gl.glTexImage1D, kNoForm, gl.glTextureImage1DEXT,
                             gl.glMultiTexImage1DEXT);
  listed_forms<tex_image_2d>(gl.glTexImage2D, kNoForm, gl.glTextureImage2DEXT,
                             gl.glMultiTexImage2DEXT);
  listed_forms<tex_image_3d>(gl.glTexImage3D, kNoForm, gl.glTextureImage3DEXT,
                             gl.glMultiTexImage3DEXT);
  listed_forms<tex_sub_image_1d>(gl.glTexSubImage1D, gl.glTextureSubImage1D,
                                 gl.glTextureSubImage1DEXT, gl.glMultiTexSubImage1DEXT);
  listed_forms<tex_sub_image_2d>(gl.glTexSubImage2D, gl.glTextureSubImage2D,
                                 gl.glTextureSubImage2DEXT, gl.glMultiTexSubImage2DEXT);
  listed_forms<tex_sub_image_3d>(gl.glTexSubImage3D, gl.glTextureSubImage3D,
                                 gl.glTextureSubImage3DEXT, gl.glMultiTexSubImage3DEXT);
}

}  // namespace

extern const Topic kTexImageTopic{.install = install_tex_image};

}  // namespace glreel::software::gl
