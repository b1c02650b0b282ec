#include "replayer/state/images.h"

#include <algorithm>

#include "format/registry/pixel_size.h"

namespace glreel::state {
namespace {

constexpr GLint kMostLevels = 16;

std::vector<std::byte> room_for(const PixelTransfer& pixels, std::size_t count) {
  return std::vector<std::byte>(count * format::bits_per_pixel(pixels.format, pixels.type) / 8);
}

int dimensions_of(GLenum target) {
  if (target == GL_TEXTURE_1D) return 1;
  const bool has_depth = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY ||
                         target == GL_TEXTURE_CUBE_MAP_ARRAY;
  return has_depth ? 3 : 2;
}

Script read_level(LiveGl& gl, GLenum target, GLint level) {
  const LevelReader image = level_reader(gl, target, level);
  const std::array size{image(GL_TEXTURE_WIDTH), image(GL_TEXTURE_HEIGHT), image(GL_TEXTURE_DEPTH)};
  if (size[0] == 0) return {};
  const int dimensions = dimensions_of(target);
  std::vector<Arg> args{target, level};
  args.insert(args.end(), dimensions, -image(GL_TEXTURE_BORDER));
  args.insert(args.end(), size.begin(), size.begin() + dimensions);

  std::vector<std::byte> bytes;
  bool was_read = false;
  std::array<format::FunctionId, 3> setters{};
  if (image(GL_TEXTURE_COMPRESSED) != 0) {
    bytes.resize(image(GL_TEXTURE_COMPRESSED_IMAGE_SIZE));
    was_read = gl.attempt(gl.glGetCompressedTexImage, target, level, bytes.data());
    args.insert(args.end(), {image(GL_TEXTURE_INTERNAL_FORMAT), bytes.size(), bytes});
    setters = {id::glCompressedTexSubImage1D, id::glCompressedTexSubImage2D,
               id::glCompressedTexSubImage3D};
  } else {
    const PixelTransfer pixels = exact_transfer(image);
    bytes =
        room_for(pixels, std::size_t{1} * size[0] * std::max(size[1], 1) * std::max(size[2], 1));
    was_read =
        gl.attempt(gl.glGetTexImage, target, level, pixels.format, pixels.type, bytes.data());
    args.insert(args.end(), {pixels.format, pixels.type, bytes});
    setters = {id::glTexSubImage1D, id::glTexSubImage2D, id::glTexSubImage3D};
  }
  if (was_read) return Script().call(setters[dimensions - 1], args);
  gl.leave_out("a texture that cannot be read back");
  return {};
}

// Reads the read framebuffer now. The script blits those pixels to its draw framebuffer.
Script read_as_blit(LiveGl& gl, GLenum internal_format, GLint width, GLint height) {
  const PixelTransfer pixels = transfer_for(gl, internal_format);
  std::vector<std::byte> bytes = room_for(pixels, std::size_t{1} * width * height);
  if (!gl.attempt(gl.glReadPixels, 0, 0, width, height, pixels.format, pixels.type, bytes.data())) {
    gl.leave_out("a window or renderbuffer that cannot be read back");
    return {};
  }
  const Attachment attachment = attachment_for(pixels.format);
  const GLuint texture = gl.spare_name(NameKind::kTexture);
  const GLuint source = gl.spare_name(NameKind::kFramebuffer);
  Script script;
  script.generate(id::glGenTextures, texture).call(id::glBindTexture, {GL_TEXTURE_2D, texture});
  script.call(id::glTexImage2D, {GL_TEXTURE_2D, 0, internal_format, width, height, 0, pixels.format,
                                 pixels.type, bytes});
  script.generate(id::glGenFramebuffers, source);
  script.call(id::glBindFramebuffer, {GL_READ_FRAMEBUFFER, source});
  script.call(id::glFramebufferTexture2D,
              {GL_READ_FRAMEBUFFER, attachment.point, GL_TEXTURE_2D, texture, 0});
  script.call(id::glBlitFramebuffer,
              {0, 0, width, height, 0, 0, width, height, attachment.buffers, GL_NEAREST});
  script.call(id::glDeleteFramebuffers, {1, std::array{source}});
  return script.call(id::glDeleteTextures, {1, std::array{texture}});
}

}  // namespace

Attachment attachment_for(GLenum format) {
  switch (format) {
    case GL_DEPTH_COMPONENT: return {GL_DEPTH_ATTACHMENT, GL_DEPTH_BUFFER_BIT};
    case GL_STENCIL_INDEX: return {GL_STENCIL_ATTACHMENT, GL_STENCIL_BUFFER_BIT};
    case GL_DEPTH_STENCIL:
      return {GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT};
    default: return {GL_COLOR_ATTACHMENT0, GL_COLOR_BUFFER_BIT};
  }
}

PixelTransfer transfer_for(LiveGl& gl, GLenum internal_format) {
  const GLuint texture = gl.first<GLuint>(gl.glGenTextures, 1);
  gl.glBindTexture(GL_TEXTURE_2D, texture);
  for (const PixelTransfer& guess : {PixelTransfer{GL_RGBA, GL_UNSIGNED_BYTE},
                                     {GL_RGBA_INTEGER, GL_INT},
                                     {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
                                     {GL_DEPTH_COMPONENT, GL_FLOAT},
                                     {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE}}) {
    if (gl.attempt(gl.glTexImage2D, GL_TEXTURE_2D, 0, internal_format, 1, 1, 0, guess.format,
                   guess.type, nullptr)) {
      break;
    }
  }
  const PixelTransfer pixels = exact_transfer(level_reader(gl, GL_TEXTURE_2D, 0));
  gl.glDeleteTextures(1, &texture);
  return pixels;
}

LevelReader level_reader(LiveGl& gl, GLenum target, GLint level) {
  return [&gl, target, level](GLenum name) {
    return gl.first(gl.glGetTexLevelParameteriv, target, level, name);
  };
}

PixelTransfer exact_transfer(const LevelReader& image) {
  const bool has_stencil = image(GL_TEXTURE_STENCIL_SIZE) > 0;
  if (image(GL_TEXTURE_DEPTH_SIZE) > 0) {
    const bool is_float = image(GL_TEXTURE_DEPTH_TYPE) == GL_FLOAT;
    if (!has_stencil) return {GL_DEPTH_COMPONENT, GLenum(is_float ? GL_FLOAT : GL_UNSIGNED_INT)};
    return {GL_DEPTH_STENCIL,
            GLenum(is_float ? GL_FLOAT_32_UNSIGNED_INT_24_8_REV : GL_UNSIGNED_INT_24_8)};
  }
  if (has_stencil) return {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE};
  GLint type = 0;
  GLint bits = 0;
  for (GLenum i = 0; i < 6; ++i) {  // Red, green, blue, alpha, luminance and intensity.
    type = std::max(type, image(GL_TEXTURE_RED_TYPE + i));
    bits = std::max(bits, image(GL_TEXTURE_RED_SIZE + i));
  }
  if (type == GL_INT || type == GL_UNSIGNED_INT) return {GL_RGBA_INTEGER, GLenum(type)};
  if (type == GL_FLOAT && bits <= 16) return {GL_RGBA, GL_HALF_FLOAT};
  if (type == GL_FLOAT) return {GL_RGBA, GL_FLOAT};
  // As floats, -128 and -127 would both be -1, and llvmpipe blends them differently.
  if (type == GL_SIGNED_NORMALIZED) return {GL_RGBA, GLenum(bits <= 8 ? GL_BYTE : GL_SHORT)};
  return {GL_RGBA, GLenum(bits <= 8 ? GL_UNSIGNED_BYTE : GL_UNSIGNED_SHORT)};
}

Script prepare_for_images() {
  return Script()
      .call(id::glPixelStorei, {GL_PACK_ALIGNMENT, 1})
      .call(id::glPixelStorei, {GL_UNPACK_ALIGNMENT, 1})
      .call(id::glClampColor, {GL_CLAMP_READ_COLOR, GL_FALSE})
      .call(id::glDisable, {GL_DITHER});
}

Script read_texture_images(LiveGl& gl, GLuint name, GLenum target) {
  if (target == GL_TEXTURE_2D_MULTISAMPLE || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY) {
    gl.leave_out("the samples of a multisampled texture");
    return {};
  }
  Script script = Script().call(id::glBindTexture, {target, name});
  gl.perform(script);
  // An upload to the first level must not replace the others.
  const bool generates = gl.first(gl.glGetTexParameteriv, target, GL_GENERATE_MIPMAP) != 0;
  if (generates) script.call(id::glTexParameteri, {target, GL_GENERATE_MIPMAP, GL_FALSE});
  const bool is_cube = target == GL_TEXTURE_CUBE_MAP;
  for (GLint level = 0; level < kMostLevels; ++level) {
    for (GLenum face = 0; face < (is_cube ? 6U : 1U); ++face) {
      script.add(read_level(gl, is_cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : target, level));
    }
  }
  if (generates) script.call(id::glTexParameteri, {target, GL_GENERATE_MIPMAP, GL_TRUE});
  return script;
}

Script read_renderbuffer_image(LiveGl& gl, GLuint name) {
  gl.glBindRenderbuffer(GL_RENDERBUFFER, gl.actual(NameKind::kRenderbuffer, name));
  const auto ask = [&](GLenum parameter) {
    return gl.first(gl.glGetRenderbufferParameteriv, GL_RENDERBUFFER, parameter);
  };
  if (ask(GL_RENDERBUFFER_WIDTH) == 0) return {};
  if (ask(GL_RENDERBUFFER_SAMPLES) > 0) {
    gl.leave_out("the samples of a multisampled renderbuffer");
    return {};
  }
  const GLenum internal_format = ask(GL_RENDERBUFFER_INTERNAL_FORMAT);
  const GLuint framebuffer = gl.spare_name(NameKind::kFramebuffer);
  Script script;
  script.generate(id::glGenFramebuffers, framebuffer);
  script.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, framebuffer});
  script.call(id::glFramebufferRenderbuffer,
              {GL_FRAMEBUFFER, attachment_for(transfer_for(gl, internal_format).format).point,
               GL_RENDERBUFFER, name});
  gl.perform(script);
  return script.add(
      read_as_blit(gl, internal_format, ask(GL_RENDERBUFFER_WIDTH), ask(GL_RENDERBUFFER_HEIGHT)));
}

Script read_window_images(LiveGl& gl, const format::Drawable& window) {
  if (window.width == 0 || window.height == 0) return {};
  if (window.format.samples > 0) gl.leave_out("the samples of a multisampled window");
  const auto read = [&](GLenum format) {
    return read_as_blit(gl, format, window.width, window.height);
  };
  Script script;
  // After a swap, both buffers hold the same picture.
  if (window.format.double_buffered) script.call(id::glDrawBuffer, {GL_FRONT_AND_BACK});
  const GLenum color = window.format.floating_point ? GL_RGBA32F
                       : window.format.red_bits > 8 ? GL_RGBA16
                                                    : GL_RGBA8;
  script.add(read(color));
  if (gl.owner().has_front_picture(window.id)) {
    gl.glReadBuffer(GL_FRONT);
    script.call(id::glDrawBuffer, {GL_FRONT}).add(read(color));
  }
  // A blit needs the very format that the window has here.
  const GLint depth = gl.integer(GL_DEPTH_BITS);
  if (gl.integer(GL_STENCIL_BITS) > 0) {
    script.add(read(depth > 24  ? GL_DEPTH32F_STENCIL8
                    : depth > 0 ? GL_DEPTH24_STENCIL8
                                : GL_STENCIL_INDEX8));
  } else if (depth > 0) {
    script.add(read(depth > 24   ? GL_DEPTH_COMPONENT32
                    : depth > 16 ? GL_DEPTH_COMPONENT24
                                 : GL_DEPTH_COMPONENT16));
  }
  return script;
}

}  // namespace glreel::state
