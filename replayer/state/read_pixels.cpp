#include "replayer/state/read_pixels.h"

#include <algorithm>
#include <cstring>
#include "format/base/limits.h"
#include "format/registry/pixel_size.h"
#include "format/registry/pixel_store.h"
#include "format/registry/texture_targets.h"
#include "replayer/state/images.h"
#include "replayer/state/read_objects.h"

namespace glreel::state {
namespace {

// From the transfer that would carry all of the image. Its format is 0 if it has no such aspect.
PixelTransfer transfer_of(const PixelTransfer& whole, GLenum aspect) {
  const bool has_depth = whole.format == GL_DEPTH_COMPONENT || whole.format == GL_DEPTH_STENCIL;
  const bool has_stencil = whole.format == GL_STENCIL_INDEX || whole.format == GL_DEPTH_STENCIL;
  if (has_depth && (aspect == 0 || aspect == GL_DEPTH)) return {GL_DEPTH_COMPONENT, GL_FLOAT};
  if (has_stencil && (aspect == 0 || aspect == GL_STENCIL))
    return {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE};
  if (has_depth || has_stencil || (aspect != 0 && aspect != GL_COLOR)) return {};
  const bool is_exact = whole.format == GL_RGBA_INTEGER || whole.type == GL_UNSIGNED_BYTE;
  return {whole.format, is_exact ? whole.type : GL_FLOAT};
}

Pixels pixels_for(const PixelTransfer& transfer, int width, int height, int layers = 1) {
  Pixels pixels{width, std::max(height, 1), std::max(layers, 1),
                format::format_components(transfer.format), transfer.type};
  const std::uint64_t size = std::uint64_t{1} * pixels.width * pixels.height * pixels.layers *
                             pixels.channels * format::type_size(pixels.type);
  format::check_limit(format::Limit::kDataSize, size, "an image");
  pixels.bytes.resize(size);
  return pixels;
}

std::optional<Pixels> read_framebuffer_pixels(LiveGl& gl, const PixelTransfer& transfer, int width,
                                              int height) {
  if (transfer.format == 0 || width <= 0 || height <= 0) return {};
  Pixels pixels = pixels_for(transfer, width, height);
  if (!gl.attempt(gl.glReadPixels, 0, 0, width, height, transfer.format, transfer.type,
                  pixels.bytes.data()))
    return {};
  return pixels;
}

// Through a framebuffer that `attach(point)` puts the image into, and a copy with one sample.
template <typename Attach>
std::optional<Pixels> read_attached(LiveGl& gl, GLenum internal_format, int width, int height,
                                    GLenum aspect, Attach attach) {
  const PixelTransfer whole = transfer_for(gl, internal_format);
  const Attachment place = attachment_for(whole.format);
  GLuint framebuffers[2] = {};
  gl.glGenFramebuffers(2, framebuffers);
  const GLuint copy = gl.first<GLuint>(gl.glGenRenderbuffers, 1);
  gl.glBindRenderbuffer(GL_RENDERBUFFER, copy);
  gl.glRenderbufferStorage(GL_RENDERBUFFER, internal_format, width, height);
  gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[0]);
  attach(place.point);
  gl.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[1]);
  gl.glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, place.point, GL_RENDERBUFFER, copy);
  std::optional<Pixels> pixels;
  if (gl.attempt(gl.glBlitFramebuffer, 0, 0, width, height, 0, 0, width, height, place.buffers,
                 GL_NEAREST)) {
    gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[1]);
    pixels = read_framebuffer_pixels(gl, transfer_of(whole, aspect), width, height);
  }
  gl.glDeleteFramebuffers(2, framebuffers);
  gl.glDeleteRenderbuffers(1, &copy);
  return pixels;
}

// GL gives luminance and intensity out as red alone.
void spread_red(Pixels& pixels, int channels) {
  const std::size_t size = format::type_size(pixels.type);
  for (std::size_t at = 0; at < pixels.bytes.size(); at += 4 * size) {
    for (int i = 1; i < channels; ++i)
      std::memcpy(&pixels.bytes[at + i * size], &pixels.bytes[at], size);
  }
}

// The stencil values of a packed image, which older GL gives out only with its depth.
std::optional<Pixels> read_packed_stencil(LiveGl& gl, GLenum target, GLint level, Pixels pixels) {
  std::vector<GLuint> words(pixels.bytes.size());
  if (!gl.attempt(gl.glGetTexImage, target, level, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8,
                  words.data()))
    return {};
  std::ranges::transform(words, pixels.bytes.begin(),
                         [](GLuint word) { return std::byte(word & 0xff); });
  return pixels;
}

std::optional<Pixels> read_multisampled(LiveGl& gl, GLuint actual, GLenum target, GLenum aspect) {
  const LevelReader image = level_reader(gl, target, 0);
  const GLenum internal_format = image(GL_TEXTURE_INTERNAL_FORMAT);
  const std::array size{image(GL_TEXTURE_WIDTH), image(GL_TEXTURE_HEIGHT), image(GL_TEXTURE_DEPTH)};
  std::optional<Pixels> all;
  for (GLint layer = 0; layer < std::max(size[2], 1); ++layer) {
    std::optional<Pixels> one =
        read_attached(gl, internal_format, size[0], size[1], aspect, [&](GLenum point) {
          if (target == GL_TEXTURE_2D_MULTISAMPLE) {
            gl.glFramebufferTexture2D(GL_FRAMEBUFFER, point, target, actual, 0);
          } else {
            gl.glFramebufferTextureLayer(GL_FRAMEBUFFER, point, actual, 0, layer);
          }
        });
    if (!one) return {};
    if (!all) {
      all = std::move(one);
      continue;
    }
    format::check_limit(format::Limit::kDataSize, all->bytes.size() + one->bytes.size(),
                        "an image");
    all->bytes.insert(all->bytes.end(), one->bytes.begin(), one->bytes.end());
    ++all->layers;
  }
  return all;
}

}  // namespace

std::optional<Pixels> read_texture_pixels(LiveGl& gl, GLuint name, GLenum target, GLint level,
                                          GLenum aspect) {
  const GLuint actual = gl.actual(NameKind::kTexture, name);
  if (!gl.attempt(gl.glBindTexture, format::texture_target_of(target), actual)) return {};
  const LevelReader image = level_reader(gl, target, level);
  const GLint width = image(GL_TEXTURE_WIDTH);
  const GLint height = image(GL_TEXTURE_HEIGHT);
  if (width == 0 || target == GL_TEXTURE_BUFFER) return {};
  if (image(GL_TEXTURE_SAMPLES) > 0)
    return actual != 0 ? read_multisampled(gl, actual, target, aspect) : std::nullopt;
  const PixelTransfer whole = exact_transfer(image);
  const PixelTransfer transfer = transfer_of(whole, aspect);
  if (transfer.format == 0) return {};
  Pixels pixels = pixels_for(transfer, width, height, image(GL_TEXTURE_DEPTH));
  if (whole.format == GL_DEPTH_STENCIL && transfer.format == GL_STENCIL_INDEX)
    return read_packed_stencil(gl, target, level, std::move(pixels));
  if (!gl.attempt(gl.glGetTexImage, target, level, transfer.format, transfer.type,
                  pixels.bytes.data()))
    return {};
  if (pixels.channels == 4 && image(GL_TEXTURE_LUMINANCE_SIZE) > 0) spread_red(pixels, 3);
  if (pixels.channels == 4 && image(GL_TEXTURE_INTENSITY_SIZE) > 0) spread_red(pixels, 4);
  return pixels;
}

std::optional<Pixels> read_default_texture_pixels(LiveGl& gl, GLenum target, GLint level,
                                                  GLenum aspect) {
  const GLuint texture = gl.integer(format::texture_query_of(format::texture_target_of(target)));
  const GLuint buffer = gl.integer(GL_PIXEL_PACK_BUFFER_BINDING);
  std::map<GLenum, GLint> settings;
  format::for_each_store_setting([&](const format::StoreSetting& each) {
    settings[each.pack] = gl.integer(each.pack);
    gl.attempt(gl.glPixelStorei, each.pack, each.pack == GL_PACK_ALIGNMENT ? 1 : 0);
  });
  gl.attempt(gl.glBindBuffer, GL_PIXEL_PACK_BUFFER, 0);
  std::optional<Pixels> pixels = read_texture_pixels(gl, 0, target, level, aspect);
  gl.attempt(gl.glBindTexture, format::texture_target_of(target), texture);
  gl.attempt(gl.glBindBuffer, GL_PIXEL_PACK_BUFFER, buffer);
  for (const auto& [name, value] : settings) gl.attempt(gl.glPixelStorei, name, value);
  return pixels;
}

std::optional<Pixels> read_renderbuffer_pixels(LiveGl& gl, GLuint name, GLenum aspect) {
  const GLuint actual = gl.actual(NameKind::kRenderbuffer, name);
  gl.glBindRenderbuffer(GL_RENDERBUFFER, actual);
  const Values values = read_renderbuffer(gl);
  return read_attached(gl, values.integer({GL_RENDERBUFFER_INTERNAL_FORMAT}),
                       values.integer({GL_RENDERBUFFER_WIDTH}),
                       values.integer({GL_RENDERBUFFER_HEIGHT}), aspect, [&](GLenum point) {
                         gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER,
                                                      actual);
                       });
}

std::optional<Pixels> read_window_pixels(LiveGl& gl, const format::Drawable& window,
                                         GLenum aspect) {
  const bool is_deep = window.format.floating_point || window.format.red_bits > 8;
  const PixelTransfer whole =
      aspect == GL_DEPTH || aspect == GL_STENCIL
          ? PixelTransfer{GL_DEPTH_STENCIL}
          : PixelTransfer{GL_RGBA, GLenum(is_deep ? GL_FLOAT : GL_UNSIGNED_BYTE)};
  return read_framebuffer_pixels(gl, transfer_of(whole, aspect), window.width, window.height);
}

}  // namespace glreel::state
