// The default framebuffer. GL 4.6, 9.1.

#include "replayer/software/gl/framebuffers/surface.h"

#include <string>

#include "format/base/error.h"
#include "format/records.h"
#include "replayer/software/gl/images/bands.h"

namespace glreel::software::gl {
namespace {

GLenum window_color_format(const format::PixelFormat& pixels) {
  const bool alpha = pixels.alpha_bits > 0;
  if (pixels.floating_point) {
    if (pixels.red_bits > 16) return alpha ? GL_RGBA32F : GL_RGB32F;
    return alpha ? GL_RGBA16F : GL_RGB16F;
  }
  if (pixels.red_bits > 10) return alpha ? GL_RGBA16 : GL_RGB16;
  if (pixels.red_bits == 10) return alpha ? GL_RGB10_A2 : GL_RGB10;
  if (pixels.red_bits == 5 && pixels.green_bits == 6) return GL_RGB565;
  if (pixels.red_bits == 5) return alpha ? GL_RGB5_A1 : GL_RGB5;
  if (pixels.red_bits == 4) return alpha ? GL_RGBA4 : GL_RGB4;

  return alpha ? GL_RGBA8 : GL_RGB8;
}

GLenum window_depth_stencil_format(const format::PixelFormat& pixels) {
  const bool stencil = pixels.stencil_bits > 0;
  if (pixels.depth_bits <= 0) return stencil ? GL_STENCIL_INDEX8 : GL_NONE;
  if (pixels.depth_bits > 24) return stencil ? GL_DEPTH32F_STENCIL8 : GL_DEPTH_COMPONENT32;
  if (stencil) return GL_DEPTH24_STENCIL8;
  return pixels.depth_bits > 16 ? GL_DEPTH_COMPONENT24 : GL_DEPTH_COMPONENT16;
}

std::shared_ptr<Renderbuffer> make_window_buffer(GLenum format, int samples) {
  if (format == GL_NONE) return nullptr;
  auto buffer = std::make_shared<Renderbuffer>();
  buffer->image.format = find_internal_format(format);
  buffer->image.samples = samples;
  return buffer;
}

// In desktop GL, Mesa lets GL_FRAMEBUFFER_SRGB encode into any 8-bit window, whatever its visual
// says, and programs rely on that. GLES encodes by default, so there the surface must have asked.
void choose_window_encoding(const Context& context, WindowBuffers& surface) {
  const InternalFormat& now = *surface.front->image.format;
  if (now.bits(GL_RED) != 8) return;
  const bool alpha = now.base == GL_RGBA;
  GLenum name = alpha ? GL_RGBA8 : GL_RGB8;
  if (surface.asked_for_srgb || !context.is_es()) name = alpha ? GL_SRGB8_ALPHA8 : GL_SRGB8;
  surface.front->image.format = find_internal_format(name);
  if (surface.back) surface.back->image.format = surface.front->image.format;
}

void attach_surface(const Context& context, Framebuffer& window,
                    std::shared_ptr<WindowBuffers> surface) {
  // The first drawable, and one with other buffers than the last, choose the colour buffers.
  if (surface && window.double_buffered != (surface->back != nullptr)) {
    window.double_buffered = surface->back != nullptr;
    window.read_buffer = surface->back || context.is_es() ? GL_BACK : GL_FRONT;
    window.draw_buffers = {window.read_buffer};
  }
  window.attachments = {};
  if (surface) {
    choose_window_encoding(context, *surface);
    window.attachments[kFrontAttachment].renderbuffer = surface->front;
    window.attachments[kBackAttachment].renderbuffer = surface->back;
    if (const std::shared_ptr<Renderbuffer>& shared = surface->depth_stencil) {
      const InternalFormat& format = *shared->image.format;
      if (format.has_depth()) window.attachments[kDepthAttachment].renderbuffer = shared;
      if (format.has_stencil()) window.attachments[kStencilAttachment].renderbuffer = shared;
    }
  }
  window.surface = std::move(surface);
  window.changed();
}

}  // namespace

std::shared_ptr<WindowBuffers> make_surface(const format::Drawable& drawable) {
  const format::PixelFormat& pixels = drawable.format;
  const int samples = pixels.samples > 1 ? raster::kMultisampleCount : 0;
  const GLenum color = window_color_format(pixels);
  auto surface = std::make_shared<WindowBuffers>(WindowBuffers{
      make_window_buffer(color, samples),
      make_window_buffer(pixels.double_buffered ? color : GL_NONE, samples),
      make_window_buffer(window_depth_stencil_format(pixels), samples),
      make_window_buffer(pixels.accum_bits > 0 ? GL_RGBA16_SNORM : GL_NONE, 0), pixels.srgb});
  resize_surface(*surface, drawable.width, drawable.height);
  return surface;
}

void resize_surface(WindowBuffers& surface, int width, int height) {
  const Extent size{width, height, 1};
  for (Renderbuffer* buffer : {surface.front.get(), surface.back.get(), surface.depth_stencil.get(),
                               surface.accumulation.get()}) {
    if (buffer == nullptr || buffer->image.size == size) continue;
    ImageDescription description = buffer->image;
    description.size = size;
    if (size.negative() || std::max(width, height) > raster::kMaxImageSize ||
        !description.fits_in_memory()) {
      throw Error("the software back end cannot make a window of " + std::to_string(width) + " x " +
                  std::to_string(height) + " pixels");
    }
    buffer->image = StoredImage(description);
  }
}

void present_surface(raster::Device& device, WindowBuffers& surface) {
  if (!surface.back || !surface.back->image.texels || !device.draws_pixels()) return;
  for (int sample = 0; sample < surface.back->image.planes(); ++sample) {
    const PixelBox front = surface.front->image.write(device, sample);
    const ConstPixelBox back = surface.back->image.read(device, sample);
    for_each_band(device, front.size,
                  [&](Band band) { copy_pixels(band.of(back), band.of(front)); });
  }
}

void attach_surfaces(Context& context, std::shared_ptr<WindowBuffers> draw,
                     std::shared_ptr<WindowBuffers> read) {
  FramebufferBindings& bindings = context.state<FramebufferBindings>();
  attach_surface(context, *bindings.draw_window, std::move(draw));
  attach_surface(context, *bindings.read_window, std::move(read));
}

}  // namespace glreel::software::gl
