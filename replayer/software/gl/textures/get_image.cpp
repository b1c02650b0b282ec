// Reading texture images back, and their sizes. GL 4.6, 8.11.3 and 8.11.4.

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/images/bands.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/textures/buffer_texture.h"
#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {
namespace {

bool can_read_as(PixelKind kind, const InternalFormat& format) {
  if (kind == PixelKind::kDepth) return format.has_depth();
  if (kind == PixelKind::kStencil) return format.has_stencil();
  return format.kind() == kind;
}

GlError get_texture_sub_image(Context& context, const TextureCall& call, GLint level, GLint x,
                              GLint y, GLint z, GLsizei width, GLsizei height, GLsizei depth,
                              GLenum format, GLenum type, GLsizei capacity, void* pixels) {
  if (call.target().is_multisample()) return call.wrong_target();
  const ClientFormat client{format, type};
  if (const auto error = GlError{client.check()}; failed(error)) return error;
  const TextureRegion where{0, level, {x, y, z}, {width, height, depth}};
  RegionParts region;
  if (const GlError error = locate_region(call, where, region); failed(error)) return error;
  if (!can_read_as(client.kind(), *region.format)) return GlError::kInvalidOperation;
  const bool whole_cube = call.target().faces() > 1 && call.face < 0;
  const size_t bytes = std::max(capacity, 0);
  PixelBox out;
  const GlError error = locate_packed_image(
      context, {client, whole_cube ? 3 : call.target().dimensions, where.size, pixels, bytes}, out);
  if (failed(error) || out.data == nullptr) return error;
  for (const ImagePart& part : region.parts) {
    convert_pixels(context.device(),
                   part.image->read(context.device()).part(part.offset, part.size),
                   out.part({0, 0, part.first_slice}, part.size));
  }
  return GlError::kNone;
}

GlError getn_tex_image(Context& context, const TextureCall& call, GLint level, GLenum format,
                       GLenum type, GLsizei capacity, void* pixels) {
  if (call.target().faces() > 1 && call.face < 0 && !call.by_name) return GlError::kInvalidEnum;
  if (level < 0 || level >= call.target().levels) return GlError::kInvalidValue;
  const Extent size = level_size(call, level);
  if (size.empty() && !call.proxy) return GlError::kNone;
  return get_texture_sub_image(context, call, level, 0, 0, 0, size.width, size.height, size.depth,
                               format, type, capacity, pixels);
}

GlError get_tex_image(Context& context, const TextureCall& call, GLint level, GLenum format,
                      GLenum type, void* pixels) {
  return getn_tex_image(context, call, level, format, type, INT32_MAX, pixels);
}

struct ComponentQuery {
  GLenum size;
  GLenum type;
  GLenum component;
};

constexpr ComponentQuery kComponentQueries[] = {
    {GL_TEXTURE_RED_SIZE, GL_TEXTURE_RED_TYPE, GL_RED},
    {GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_GREEN_TYPE, GL_GREEN},
    {GL_TEXTURE_BLUE_SIZE, GL_TEXTURE_BLUE_TYPE, GL_BLUE},
    {GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_ALPHA_TYPE, GL_ALPHA},
    {GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_LUMINANCE_TYPE, GL_LUMINANCE},
    {GL_TEXTURE_INTENSITY_SIZE, GL_TEXTURE_INTENSITY_TYPE, GL_INTENSITY},
    {GL_TEXTURE_DEPTH_SIZE, GL_TEXTURE_DEPTH_TYPE, GL_DEPTH},
    {GL_TEXTURE_STENCIL_SIZE, GL_TEXTURE_STENCIL_SIZE, GL_STENCIL},
};

// A generic compressed format answers with the specific one that was chosen for it.
GLenum reported_format(const InternalFormat& format) {
  for (const InternalFormat& other : internal_formats()) {
    const bool same = other.codec == format.codec && other.storage == format.storage;
    if (format.codec != nullptr && format.has(InternalFormat::kUnsized) && same) return other.name;
  }
  return format.name;
}

bool query_level(const ImageDescription& image, GLenum name, StateValue& value) {
  const InternalFormat* format = image.format;
  const BlockCodec* codec = format != nullptr ? format->codec : nullptr;
  for (const ComponentQuery& query : kComponentQueries) {
    if (name != query.size && name != query.type) continue;
    const int bits = format != nullptr ? format->bits(query.component) : 0;
    return value.set(name == query.size || bits == 0 ? bits : format->component_type());
  }
  switch (name) {
    case GL_TEXTURE_WIDTH: return value.set(image.size.width);
    case GL_TEXTURE_HEIGHT: return value.set(image.size.height);
    case GL_TEXTURE_DEPTH: return value.set(image.size.depth);
    case GL_TEXTURE_BORDER: return value.set(0);
    case GL_TEXTURE_SAMPLES: return value.set(image.samples);
    case GL_TEXTURE_FIXED_SAMPLE_LOCATIONS: return value.set(image.fixed_sample_locations);
    case GL_TEXTURE_INTERNAL_FORMAT:
      return value.set(format != nullptr ? reported_format(*format) : GL_RGBA);
    case GL_TEXTURE_SHARED_SIZE:
      return value.set(format != nullptr && format->name == GL_RGB9_E5 ? 5 : 0);
    case GL_TEXTURE_COMPRESSED: return value.set(codec != nullptr);
    case GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
      if (codec == nullptr) return value.fail(GlError::kInvalidOperation);
      return value.set(compressed_size(*codec, image.size));
    default: return false;
  }
}

bool query_level_buffer(const BufferRange& range, GLenum name, StateValue& value) {
  switch (name) {
    case GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
      return value.set(range.buffer ? range.buffer->name : 0);
    case GL_TEXTURE_BUFFER_OFFSET: return value.set(range.offset);
    case GL_TEXTURE_BUFFER_SIZE: return value.set(range.buffer ? range.bytes().size() : 0);
    default: return false;
  }
}

template <typename T>
GlError get_level_parameter(Context& /*context*/, const TextureCall& call, GLint level, GLenum name,
                            T* out) {
  const Texture& texture = *call.texture;
  const bool whole_cube = call.target().faces() > 1 && call.is_whole_texture();
  if (whole_cube && !call.by_name) return GlError::kInvalidEnum;
  if (level < 0 || level >= call.target().levels) return GlError::kInvalidValue;
  ImageDescription image = texture.image(level, call.face_or_first());
  if (texture.buffer.buffer) image = {texture.buffer_format, {buffer_texture_width(texture)}};
  StateValue value;
  const bool known =
      query_level(image, name, value) || query_level_buffer(texture.buffer, name, value);
  return known ? value.store(out) : GlError::kInvalidEnum;
}

void install_get_image(format::FunctionTable& gl) {
  unlisted_forms<get_tex_image>(gl.glGetTexImage, kNoForm, gl.glGetTextureImageEXT,
                                gl.glGetMultiTexImageEXT);
  unlisted_forms<getn_tex_image>(gl.glGetnTexImage, gl.glGetTextureImage, kNoForm, kNoForm);
  unlisted<TextureForms<get_texture_sub_image>::named>(gl.glGetTextureSubImage);
  gl.glGetnTexImageARB = gl.glGetnTexImage;
  unlisted_forms<get_level_parameter<GLint>>(
      gl.glGetTexLevelParameteriv, gl.glGetTextureLevelParameteriv,
      gl.glGetTextureLevelParameterivEXT, gl.glGetMultiTexLevelParameterivEXT);
  unlisted_forms<get_level_parameter<GLfloat>>(
      gl.glGetTexLevelParameterfv, gl.glGetTextureLevelParameterfv,
      gl.glGetTextureLevelParameterfvEXT, gl.glGetMultiTexLevelParameterfvEXT);
}

}  // namespace

extern const Topic kGetImageTopic{.install = install_get_image};

}  // namespace glreel::software::gl
