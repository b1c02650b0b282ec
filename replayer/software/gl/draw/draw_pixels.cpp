// glDrawPixels, glCopyPixels and glBitmap. GL 4.6 compatibility, 14.8, 18.1 and 18.3.

#include <algorithm>
#include <cmath>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/submit.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/pixels/framebuffer_pixels.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/pixels/pixel_transfer.h"
#include "replayer/software/gl/state/fragment_operations.h"
#include "replayer/software/gl/state/operations.h"
#include "replayer/software/gl/vertex/raster_position.h"

namespace glreel::software::gl {
namespace {

// Fragments go to the rest of the pipeline in batches of about this many.
constexpr size_t kFragmentBatch = 1 << 14;

// Where an image's lower left corner lies in the window, and the size of its pixels there.
struct Placement {
  double x, y;
  double zoom_x = 1, zoom_y = 1;
};

// The pixel of an image of `size` pixels that covers the centre of a fragment, or -1.
int covering_pixel(int fragment, double origin, double zoom, int size) {
  const double position = (fragment + 0.5 - origin) / zoom;
  return position >= 0 && position < size ? static_cast<int>(position) : -1;
}

// Calls visit(x, y, pixel) for each fragment of the image that may be written.
template <typename Visit>
void for_each_fragment(Context& context, const ConstPixelBox& image, const PixelStep& step,
                       const Placement& place, Visit visit) {
  const raster::Rect rect = writable_rect(context, bound_draw_framebuffer(context));
  std::vector<std::pair<int, int>> columns;  // of the window, and of the image
  for (int x = rect.x; x < rect.x + rect.width; ++x) {
    const int column = covering_pixel(x, place.x, place.zoom_x, image.size.width);
    if (column >= 0) columns.emplace_back(x, column);
  }
  std::vector<Pixel> pixels(columns.size());
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    const int row = covering_pixel(y, place.y, place.zoom_y, image.size.height);
    if (row < 0) continue;
    for (size_t i = 0; i < columns.size(); ++i) {
      image.layout.decode(image.at(columns[i].second, row), {&pixels[i], 1});
    }
    if (step) step(pixels);
    for (size_t i = 0; i < columns.size(); ++i) visit(columns[i].first, y, pixels[i]);
  }
}

// What each pixel of an image is to its fragment.
enum class PixelRole { kColor, kDepth, kCoverage };

void emit_fragments(Context& context, const ConstPixelBox& image, const PixelStep& step,
                    const Placement& place, PixelRole role) {
  const RasterPosition& position = context.state<RasterPosition>();
  std::vector<PixelFragment> batch;
  const auto flush = [&] {
    if (!batch.empty()) context.record(draw_fragments(context, batch));
    batch.clear();
  };
  for_each_fragment(context, image, step, place, [&](int x, int y, const Pixel& pixel) {
    if (role == PixelRole::kCoverage && pixel[kStencilComponent] == 0) return;
    PixelFragment fragment{x, y, position.window[2], position.color};
    if (role == PixelRole::kDepth) fragment.depth = static_cast<float>(pixel[kDepthComponent]);
    if (role == PixelRole::kColor) std::copy(pixel.begin(), pixel.end(), fragment.color.begin());
    batch.push_back(fragment);
    if (batch.size() == kFragmentBatch) flush();
  });
  flush();
}

// Stencil values, and depths that come with them, pass no test but the scissor's. 18.1.4.
void write_depth_stencil(Context& context, const ConstPixelBox& image, const PixelStep& step,
                         const Placement& place, GLenum component) {
  const Framebuffer& framebuffer = bound_draw_framebuffer(context);
  const ImageLayer layer =
      component == GL_STENCIL_INDEX ? framebuffer.stencil() : framebuffer.depth();
  const uint8_t mask = write_masks(context).stencil;
  for (int sample = 0; sample < layer.image->planes(); ++sample) {
    PixelBox target = layer.write(context.device(), layer.bounds(), sample);
    target.layout = storage_layout(layer.format().storage, component);
    for_each_fragment(context, image, step, place, [&](int x, int y, Pixel pixel) {
      Pixel old;
      target.layout.decode(target.at(x, y), {&old, 1});
      pixel[kStencilComponent] = (static_cast<int>(pixel[kStencilComponent]) & mask) |
                                 (static_cast<int>(old[kStencilComponent]) & ~mask);
      target.layout.encode({&pixel, 1}, target.at(x, y));
    });
  }
}

GLbitfield buffers_written(PixelKind kind) {
  if (kind == PixelKind::kStencil) return GL_STENCIL_BUFFER_BIT;
  if (kind == PixelKind::kDepthStencil) return GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
  return GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT;
}

GlError check_drawable(Context& context, PixelKind kind) {
  Framebuffer& framebuffer = bound_draw_framebuffer(context);
  if (!framebuffer.is_complete()) return GlError::kInvalidFramebufferOperation;
  const bool stencil = (buffers_written(kind) & GL_STENCIL_BUFFER_BIT) != 0;
  const bool depth = kind == PixelKind::kDepth || kind == PixelKind::kDepthStencil;
  const bool missing = (stencil && !framebuffer.stencil()) || (depth && !framebuffer.depth());
  return missing || kind == PixelKind::kInteger ? GlError::kInvalidOperation : GlError::kNone;
}

bool begin_pixels(Context& context, PixelKind kind, int width, int height) {
  const RasterPosition& position = context.state<RasterPosition>();
  const PixelModes& modes = context.state<PixelModes>();
  const double x = std::round(position.window[0]);
  const double y = std::round(position.window[1]);
  const raster::Rect region =
      rect_between(x, y, x + 1.0 * width * modes.zoom_x, y + 1.0 * height * modes.zoom_y);
  return position.valid &&
         begin_operation(context, Operation::kPixels, buffers_written(kind), {.region = region});
}

// `skipped` is the part of the rectangle that lies before `image`. The corner is rounded to a
// whole pixel, as in Mesa.
void draw_rectangle(Context& context, const ConstPixelBox& image, PixelKind kind,
                    const PixelStep& step, Offset skipped) {
  const RasterPosition& position = context.state<RasterPosition>();
  const PixelModes& modes = context.state<PixelModes>();
  const Placement place{std::round(position.window[0]) + 1.0 * skipped.x * modes.zoom_x,
                        std::round(position.window[1]) + 1.0 * skipped.y * modes.zoom_y,
                        modes.zoom_x, modes.zoom_y};
  if (kind != PixelKind::kStencil && kind != PixelKind::kDepthStencil) {
    const PixelRole role = kind == PixelKind::kDepth ? PixelRole::kDepth : PixelRole::kColor;
    return emit_fragments(context, image, step, place, role);
  }
  write_depth_stencil(context, image, step, place, GL_STENCIL_INDEX);
  if (kind == PixelKind::kDepthStencil && write_masks(context).depth) {
    write_depth_stencil(context, image, step, place, GL_DEPTH_COMPONENT);
  }
}

GlError draw_pixels(Context& context, GLsizei width, GLsizei height, GLenum format, GLenum type,
                    const void* pixels) {
  const ClientImage client{{format, type}, 2, {width, height}, pixels};
  if (client.size.negative()) return GlError::kInvalidValue;
  if (const auto error = GlError{client.format.check()}; failed(error)) return error;
  const PixelKind kind = client.format.kind();
  if (const GlError error = check_drawable(context, kind); failed(error)) return error;
  UnpackedImage image;
  if (const GlError error = image.open(context, client); failed(error)) return error;
  if (begin_pixels(context, kind, width, height) && image.box.data != nullptr) {
    draw_rectangle(context, image.box, kind, unpack_step(context, client.format), {});
  }
  return GlError::kNone;
}

GlError copy_framebuffer_pixels(Context& context, GLint x, GLint y, GLsizei width, GLsizei height,
                                GLenum type) {
  if (width < 0 || height < 0) return GlError::kInvalidValue;
  PixelKind kind = PixelKind::kColor;
  switch (type) {
    case GL_COLOR: break;
    case GL_DEPTH: kind = PixelKind::kDepth; break;
    case GL_STENCIL: kind = PixelKind::kStencil; break;
    case GL_DEPTH_STENCIL: kind = PixelKind::kDepthStencil; break;
    default: return GlError::kInvalidEnum;
  }
  if (const GlError error = check_drawable(context, kind); failed(error)) return error;
  if (const GlError error = check_readable(context, kind); failed(error)) return error;
  if (!begin_pixels(context, kind, width, height)) return GlError::kNone;
  auto source = read_framebuffer(context, kind, {x, y, width, height});
  if (!source) return GlError::kNone;
  source->pixels.detach();
  source->pixels.box.layout.reads = sampled_components(source->format->base);
  draw_rectangle(context, source->pixels.box, kind, transfer_step(context, kind), source->offset);
  return GlError::kNone;
}

GlError bitmap(Context& context, GLsizei width, GLsizei height, GLfloat origin_x, GLfloat origin_y,
               GLfloat move_x, GLfloat move_y, const GLubyte* bits) {
  if (width < 0 || height < 0) return GlError::kInvalidValue;
  RasterPosition& position = context.state<RasterPosition>();
  if (!position.valid) return GlError::kNone;
  if (const GlError error = check_drawable(context, PixelKind::kColor); failed(error)) return error;
  UnpackedImage image;
  const GlError error =
      image.open(context, {{GL_COLOR_INDEX, GL_BITMAP}, 2, {width, height}, bits});
  if (failed(error)) return error;
  if (!image.box.size.empty() && begin_pixels(context, PixelKind::kColor, width, height) &&
      image.box.data != nullptr) {
    // A position that was meant to be whole often comes out of the transform a hair too low.
    constexpr float kHair = 0.0001F;
    const Placement place{std::floor(position.window[0] + kHair - origin_x),
                          std::floor(position.window[1] + kHair - origin_y)};
    emit_fragments(context, image.box, {}, place, PixelRole::kCoverage);
  }
  position.window[0] += move_x;
  position.window[1] += move_y;
  return GlError::kNone;
}

void install_draw_pixels(format::FunctionTable& gl) {
  listed<draw_pixels>(gl.glDrawPixels);
  listed<copy_framebuffer_pixels>(gl.glCopyPixels);
  listed<bitmap>(gl.glBitmap);
}

}  // namespace

extern const Topic kDrawPixelsTopic{.install = install_draw_pixels};

}  // namespace glreel::software::gl
