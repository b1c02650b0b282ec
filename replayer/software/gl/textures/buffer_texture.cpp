// GL 4.6, 8.9.

#include "replayer/software/gl/textures/buffer_texture.h"

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/formats/buffer_format.h"
#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {
namespace {

constexpr int kTextureBufferAlignment = 16;

// The device takes three components only with padding, so each draw gets a padded copy.
std::span<const std::byte> padded_texels(Texture& texture) {
  const size_t width = buffer_texture_width(texture);
  texture.padded_buffer.resize(16 * width);
  const std::byte* from = texture.buffer.bytes().data();
  for (size_t i = 0; i < width; ++i) {
    std::copy_n(from + 12 * i, 12, &texture.padded_buffer[16 * i]);
  }
  return texture.padded_buffer;
}

GlError attach_buffer(Context& context, const TextureCall& call, GLenum format_name, GLuint name,
                      size_t offset, size_t size) {
  if (call.target().kind != TextureKind::kBuffer) return call.wrong_target();
  const InternalFormat* format = find_internal_format(format_name);
  if (format == nullptr || !is_buffer_format(*format)) return GlError::kInvalidEnum;

  const std::shared_ptr<Buffer>& buffer = find_buffer(context, name);
  if (name != 0 && !buffer) return GlError::kInvalidOperation;
  call.texture->buffer = {buffer, offset, size};
  call.texture->buffer_format = format;
  call.texture->changed();
  return GlError::kNone;
}

GlError tex_buffer(Context& context, const TextureCall& call, GLenum format, GLuint buffer) {
  return attach_buffer(context, call, format, buffer, 0, 0);
}

GlError tex_buffer_range(Context& context, const TextureCall& call, GLenum format, GLuint name,
                         GLintptr offset, GLsizeiptr size) {
  const std::shared_ptr<Buffer>& buffer = find_buffer(context, name);
  if (!buffer) return tex_buffer(context, call, format, name);
  if (offset < 0 || offset % kTextureBufferAlignment != 0) return GlError::kInvalidValue;
  if (size <= 0 || size > std::ssize(buffer->from(offset))) return GlError::kInvalidValue;
  return attach_buffer(context, call, format, name, offset, size);
}

bool get_buffer_texture_state(Context& /*context*/, GLenum name, StateValue& value) {
  return name == GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT && value.set(kTextureBufferAlignment);
}

void install_buffer_textures(format::FunctionTable& gl) {
  unlisted_forms<tex_buffer>(gl.glTexBuffer, gl.glTextureBuffer, gl.glTextureBufferEXT,
                             gl.glMultiTexBufferEXT);
  unlisted_forms<tex_buffer_range>(gl.glTexBufferRange, gl.glTextureBufferRange,
                                   gl.glTextureBufferRangeEXT, kNoForm);
}

}  // namespace

int buffer_texture_width(const Texture& texture) {
  if (!texture.buffer.buffer) return 0;
  const size_t texel_bytes = packed_bytes(*texture.buffer_format);
  return std::min<size_t>(texture.buffer.bytes().size() / texel_bytes, kMaxTextureBufferSize);
}

raster::TextureBinding buffer_texture_binding(Texture& texture) {
  std::shared_ptr<const raster::TextureView>& view = texture.completeness.views[0];
  if (!texture.buffer.buffer) {  // no texels, so every fetch gives zeros
    if (!view)
      view = std::make_shared<raster::TextureView>(raster::TextureView{TextureKind::kBuffer});
    return {view};
  }
  if (!view) {
    const GLenum base = texture.buffer_format->base;
    const Swizzles spread = base == GL_LUMINANCE_ALPHA ? swizzles("rrrg") : swizzles("rrrr");
    const Swizzles stored = texture.buffer_format->is_legacy() ? spread : swizzles("rgba");
    view = std::make_shared<raster::TextureView>(
        raster::TextureView{.kind = TextureKind::kBuffer,
                            .format = packed_storage(*texture.buffer_format),
                            .swizzle = compose(stored, sampled_components(base))});
  }
  if (texture.buffer_format->base == GL_RGB) return {view, {}, padded_texels(texture)};
  return {view, {}, texture.buffer.bytes()};
}

extern const Topic kBufferTextureTopic{.install = install_buffer_textures,
                                       .get = get_buffer_texture_state};

}  // namespace glreel::software::gl
