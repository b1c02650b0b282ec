// Texture images from the read framebuffer. GL 4.6, 8.6.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/images/bands.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/pixels/framebuffer_pixels.h"
#include "replayer/software/gl/pixels/pixel_transfer.h"
#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {
namespace {

// The pixels are taken first and kept apart, because the texture may be what is read.
std::optional<FramebufferPixels> take_copy_source(Context& context, PixelKind kind,
                                                  const raster::Rect& rect) {
  auto source = read_framebuffer(context, kind, rect);
  if (source && !bound_read_framebuffer(context).is_window()) source->pixels.detach();
  if (source) source->pixels.box.layout.reads = sampled_components(source->format->base);
  return source;
}

// Texels whose pixels lie outside the framebuffer stay as they are.
void store_copy(Context& context, const RegionParts& region,
                const std::optional<FramebufferPixels>& source) {
  if (!source || region.parts.empty()) return;
  const ImagePart& part = region.parts.front();
  const ConstPixelBox& pixels = source->pixels.box;
  const PixelBox target = part.image->write(context.device()).part(part.offset, part.size);
  convert_pixels(context.device(), pixels, target.part(source->offset, pixels.size),
                 transfer_step(context, region.format->kind()));
  compress_texels(context.device(), *part.image, part.offset, part.size);
}

GlError copy_tex_image(Context& context, const TextureCall& call, const NewImage& image, GLint x,
                       GLint y) {
  if (call.proxy) return GlError::kInvalidEnum;
  const InternalFormat* format = nullptr;
  GlError error = check_new_image(context, call, image, format);
  if (failed(error) || format == nullptr) return error;
  if (error = check_readable(context, format->kind()); failed(error)) return error;
  std::optional<ImageDescription> description;
  error = describe_new_image(call, image, *format, description);
  if (!description) return error;

  Texture& texture = *call.texture;
  const Offset edge = image.inner_offset(texture.target);
  const auto moved = [](int at, int by) { return std::min(at, INT32_MAX - by) + by; };
  const auto source = take_copy_source(
      context, format->kind(),
      {moved(x, edge.x), moved(y, edge.y), description->size.width, description->size.height});
  texture.set_image(image.level, call.face_or_first(), StoredImage(*description));
  const RegionParts region = whole_image(texture, image.level, call.face_or_first());
  store_copy(context, region, source);
  texels_changed(context, texture, image.level, region);
  return GlError::kNone;
}

GlError copy_tex_sub_image(Context& context, const TextureCall& call, const TextureRegion& where,
                           GLint x, GLint y) {
  RegionParts region;
  GlError error = locate_writable_region(call, where, region);
  if (!failed(error)) error = check_readable(context, region.format->kind());
  if (failed(error)) return error;
  const raster::Rect rect{x, y, where.size.width, where.size.height};
  store_copy(context, region, take_copy_source(context, region.format->kind(), rect));
  texels_changed(context, *call.texture, where.level, region);
  return GlError::kNone;
}

GlError copy_tex_image_1d(Context& context, const TextureCall& call, GLint level, GLenum internal,
                          GLint x, GLint y, GLsizei width, GLint border) {
  return copy_tex_image(context, call, {1, level, internal, {width}, border}, x, y);
}

GlError copy_tex_image_2d(Context& context, const TextureCall& call, GLint level, GLenum internal,
                          GLint x, GLint y, GLsizei width, GLsizei height, GLint border) {
  return copy_tex_image(context, call, {2, level, internal, {width, height}, border}, x, y);
}

GlError copy_tex_sub_image_1d(Context& context, const TextureCall& call, GLint level, GLint to_x,
                              GLint x, GLint y, GLsizei width) {
  return copy_tex_sub_image(context, call, {1, level, {to_x}, {width}}, x, y);
}

GlError copy_tex_sub_image_2d(Context& context, const TextureCall& call, GLint level, GLint to_x,
                              GLint to_y, GLint x, GLint y, GLsizei width, GLsizei height) {
  return copy_tex_sub_image(context, call, {2, level, {to_x, to_y}, {width, height}}, x, y);
}

GlError copy_tex_sub_image_3d(Context& context, const TextureCall& call, GLint level, GLint to_x,
                              GLint to_y, GLint to_z, GLint x, GLint y, GLsizei width,
                              GLsizei height) {
  return copy_tex_sub_image(context, call, {3, level, {to_x, to_y, to_z}, {width, height}}, x, y);
}

void install_copy_tex_image(format::FunctionTable& gl) {
  listed_forms<copy_tex_image_1d>(gl.glCopyTexImage1D, kNoForm, gl.glCopyTextureImage1DEXT,
                                  gl.glCopyMultiTexImage1DEXT);
  listed_forms<copy_tex_image_2d>(gl.glCopyTexImage2D, kNoForm, gl.glCopyTextureImage2DEXT,
                                  gl.glCopyMultiTexImage2DEXT);
  listed_forms<copy_tex_sub_image_1d>(gl.glCopyTexSubImage1D, gl.glCopyTextureSubImage1D,
                                      gl.glCopyTextureSubImage1DEXT,
                                      gl.glCopyMultiTexSubImage1DEXT);
  listed_forms<copy_tex_sub_image_2d>(gl.glCopyTexSubImage2D, gl.glCopyTextureSubImage2D,
                                      gl.glCopyTextureSubImage2DEXT,
                                      gl.glCopyMultiTexSubImage2DEXT);
  listed_forms<copy_tex_sub_image_3d>(gl.glCopyTexSubImage3D, gl.glCopyTextureSubImage3D,
                                      gl.glCopyTextureSubImage3DEXT,
                                      gl.glCopyMultiTexSubImage3DEXT);
}

}  // namespace

extern const Topic kCopyTexImageTopic{.install = install_copy_tex_image};

}  // namespace glreel::software::gl
