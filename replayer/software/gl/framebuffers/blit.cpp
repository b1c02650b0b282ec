// GL 4.6, 18.3.1.

#include <algorithm>
#include <cmath>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"
#include "replayer/software/gl/images/resample.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/operations.h"

namespace glreel::software::gl {
namespace {

// One axis of a blit: the edges `from0` and `from1` land on `to0` and `to1`.
struct BlitAxis {
  double from0, from1, to0, to1;

  bool is_empty() const { return from0 == from1 || to0 == to1; }
  bool is_scaled() const { return std::abs(from1 - from0) != std::abs(to1 - to0); }
  double step() const { return (from1 - from0) / (to1 - to0); }
  // The source position of the centre of target pixel `index`.
  double source_of(int index) const { return from0 + (index + 0.5 - to0) * step(); }

  // Cuts a run of target pixels down to those whose centres are in the blit, and come from within a
  // source of that size.
  void clip(int source_size, int& first, int& count) const {
    const auto outside = [&](int index) {
      const double source = source_of(index);
      return index < std::min(to0, to1) || index >= std::max(to0, to1) || source < 0 ||
             source >= source_size;
    };
    for (; count > 0 && outside(first); --count) ++first;
    while (count > 0 && outside(first + count - 1)) --count;
  }

  // The source pixels that such a run can touch, filter included.
  void reach(int first, int count, int source_size, int& source_first, int& source_count) const {
    const double a = source_of(first);
    const double b = source_of(first + count - 1);
    source_first = std::max(static_cast<int>(std::min(a, b)) - 1, 0);
    source_count = std::min(static_cast<int>(std::max(a, b)) + 2, source_size) - source_first;
  }
};

struct Blit {
  BlitAxis x;
  BlitAxis y;
  raster::Filter filter;
  raster::Rect writable;
  bool srgb;  // Colours are converted from and to the sRGB curve.
};

// `component` is the half of a depth-stencil image that is meant, or 0 for colour.
void blit_layer(raster::Device& device, const Blit& blit, const ImageLayer& from,
                const ImageLayer& to, GLenum component) {
  raster::Rect target = blit.writable;
  const raster::Rect bounds = from.bounds();
  blit.x.clip(bounds.width, target.x, target.width);
  blit.y.clip(bounds.height, target.y, target.height);
  if (target.width == 0 || target.height == 0) return;
  raster::Rect source;
  blit.x.reach(target.x, target.width, bounds.width, source.x, source.width);
  blit.y.reach(target.y, target.height, bounds.height, source.y, source.height);
  const AxisMap x{blit.x.source_of(target.x) - source.x, blit.x.step()};
  const AxisMap y{blit.y.source_of(target.y) - source.y, blit.y.step()};

  // Between two sRGB images an unfiltered copy gives the same without the curve, and faster.
  const bool copies =
      from.image->samples == to.image->samples &&
      (blit.filter == raster::Filter::kNearest || !(blit.x.is_scaled() || blit.y.is_scaled()));
  const bool curve = blit.srgb && !(copies && from.format().info().srgb && to.format().info().srgb);
  const bool by_sample = from.image->samples > 0 && to.image->samples > 0;
  for (int sample = 0; sample < to.image->planes(); ++sample) {
    ResolvedPixels pixels = by_sample ? ResolvedPixels(from.read(device, source, sample))
                                      : ResolvedPixels(device, from, source, curve);
    if (from.image->texels == to.image->texels) pixels.detach();
    PixelBox out = to.write(device, target, sample);
    if (component == 0) {
      pixels.box.layout.reads = sampled_components(from.format().base);
      pixels.box.layout.srgb = curve && from.format().info().srgb;
      out.layout.srgb = curve && to.format().info().srgb;
    } else {
      out.layout = storage_layout(to.format().storage, component);
    }
    resample(device, pixels.box, out, x, y, blit.filter);
  }
}

GlError check_blit_colors(const Framebuffer& read, const Framebuffer& draw, GLenum filter) {
  const InternalFormat& source = read.read_color().format();
  for (unsigned i = 0; i < kMaxDrawBuffers; ++i) {
    const ImageLayer target = draw.drawn_color(i);
    if (!target || !(source.is_integer() || target.format().is_integer())) continue;
    if (source.info().kind != target.format().info().kind || filter != GL_NEAREST) {
      return GlError::kInvalidOperation;
    }
  }
  return GlError::kNone;
}

// Drops from `mask` the buffers that either side lacks.
GlError check_blit(Framebuffer& read, Framebuffer& draw, const Blit& blit, GLenum filter,
                   GLbitfield& mask) {
  if (!read.is_complete() || !draw.is_complete()) return GlError::kInvalidFramebufferOperation;
  const bool scaled_resolve =
      filter == GL_SCALED_RESOLVE_FASTEST_EXT || filter == GL_SCALED_RESOLVE_NICEST_EXT;
  if (filter != GL_NEAREST && filter != GL_LINEAR && !scaled_resolve) return GlError::kInvalidEnum;
  constexpr GLbitfield kDepthStencil = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
  if ((mask & ~(GL_COLOR_BUFFER_BIT | kDepthStencil)) != 0) return GlError::kInvalidValue;
  if ((mask & kDepthStencil) != 0 && filter != GL_NEAREST) return GlError::kInvalidOperation;
  const bool multisample = read.summary().samples > 0 || draw.summary().samples > 0;
  if (multisample && !scaled_resolve && (blit.x.is_scaled() || blit.y.is_scaled())) {
    return GlError::kInvalidOperation;
  }
  if (!read.read_color()) mask &= ~GL_COLOR_BUFFER_BIT;
  if (!read.depth() || !draw.depth()) mask &= ~GL_DEPTH_BUFFER_BIT;
  if (!read.stencil() || !draw.stencil()) mask &= ~GL_STENCIL_BUFFER_BIT;
  if ((mask & GL_DEPTH_BUFFER_BIT) != 0) {
    const InternalFormat& from = read.depth().format();
    const InternalFormat& to = draw.depth().format();
    if (from.bits(GL_DEPTH) != to.bits(GL_DEPTH)) return GlError::kInvalidOperation;
  }
  return (mask & GL_COLOR_BUFFER_BIT) != 0 ? check_blit_colors(read, draw, filter) : GlError::kNone;
}

GlError blit_between(Context& context, Framebuffer& read, Framebuffer& draw, const BlitAxis& x,
                     const BlitAxis& y, GLbitfield mask, GLenum filter) {
  const Blit blit{x, y, filter == GL_NEAREST ? raster::Filter::kNearest : raster::Filter::kLinear,
                  writable_rect(context, draw), context.state<Enables>().framebuffer_srgb != 0};
  if (const GlError error = check_blit(read, draw, blit, filter, mask); failed(error)) return error;
  if ((mask & GL_COLOR_BUFFER_BIT) != 0) {
    note_color_read(context, read, rect_between(x.from0, y.from0, x.from1, y.from1));
  }
  const Destination destination{&draw, rect_between(x.to0, y.to0, x.to1, y.to1)};
  if (!begin_operation(context, Operation::kBlit, mask, destination)) return GlError::kNone;
  raster::Device& device = context.device();
  if (x.is_empty() || y.is_empty() || !device.draws_pixels()) return GlError::kNone;

  for (unsigned i = 0; i < kMaxDrawBuffers && (mask & GL_COLOR_BUFFER_BIT) != 0; ++i) {
    if (const ImageLayer to = draw.drawn_color(i))
      blit_layer(device, blit, read.read_color(), to, 0);
  }
  if ((mask & GL_DEPTH_BUFFER_BIT) != 0) {
    blit_layer(device, blit, read.depth(), draw.depth(), GL_DEPTH_COMPONENT);
  }
  if ((mask & GL_STENCIL_BUFFER_BIT) != 0) {
    blit_layer(device, blit, read.stencil(), draw.stencil(), GL_STENCIL_INDEX);
  }
  return GlError::kNone;
}

GlError blit_framebuffer(Context& context, double from_x0, double from_y0, double from_x1,
                         double from_y1, double to_x0, double to_y0, double to_x1, double to_y1,
                         GLbitfield mask, GLenum filter) {
  return blit_between(context, bound_read_framebuffer(context), bound_draw_framebuffer(context),
                      {from_x0, from_x1, to_x0, to_x1}, {from_y0, from_y1, to_y0, to_y1}, mask,
                      filter);
}

GlError blit_named_framebuffer(Context& context, GLuint read_name, GLuint draw_name, double from_x0,
                               double from_y0, double from_x1, double from_y1, double to_x0,
                               double to_y0, double to_x1, double to_y1, GLbitfield mask,
                               GLenum filter) {
  Framebuffer* read = framebuffer_of_name(context, read_name, GL_READ_FRAMEBUFFER);
  Framebuffer* draw = framebuffer_of_name(context, draw_name, GL_DRAW_FRAMEBUFFER);
  if (read == nullptr || draw == nullptr) return GlError::kInvalidOperation;
  return blit_between(context, *read, *draw, {from_x0, from_x1, to_x0, to_x1},
                      {from_y0, from_y1, to_y0, to_y1}, mask, filter);
}

void install_blits(format::FunctionTable& gl) {
  listed<blit_framebuffer>(gl.glBlitFramebuffer);
  unlisted<blit_named_framebuffer>(gl.glBlitNamedFramebuffer);
  gl.glBlitFramebufferANGLE = gl.glBlitFramebuffer;
}

}  // namespace

extern const Topic kBlitTopic{.install = install_blits};

}  // namespace glreel::software::gl
