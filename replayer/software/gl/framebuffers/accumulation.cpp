// GL 4.6 compatibility, 17.4.5.

#include "replayer/software/gl/framebuffers/accumulation.h"

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/surface.h"
#include "replayer/software/gl/state/fragment_operations.h"
#include "replayer/software/gl/state/operations.h"

namespace glreel::software::gl {
namespace {

struct AccumulationState {
  Pixel clear_value{};
};

ImageLayer accumulation_layer(const Framebuffer& framebuffer) {
  if (!framebuffer.surface || !framebuffer.surface->accumulation) return {};
  return {&framebuffer.surface->accumulation->image};
}

// Replaces each component of `to` with combine(itself, the same one of `from`, its number).
template <typename Combine>
void combine_pixels(const ConstPixelBox& from, const PixelBox& to, Combine combine) {
  std::vector<Pixel> source(to.size.width);
  std::vector<Pixel> target(to.size.width);
  for (int y = 0; y < to.size.height; ++y) {
    from.layout.decode(from.at(0, y), source);
    to.layout.decode(to.at(0, y), target);
    for (size_t x = 0; x < target.size(); ++x) {
      for (int c = 0; c < 4; ++c) target[x][c] = combine(target[x][c], source[x][c], c);
    }
    to.layout.encode(target, to.at(0, y));
  }
}

void return_accumulation(Context& context, const Framebuffer& framebuffer, const raster::Rect& rect,
                         double scale) {
  const ConstPixelBox sums = accumulation_layer(framebuffer).read(context.device(), rect);
  const WriteMasks masks = write_masks(context);
  for (unsigned i = 0; i < kMaxDrawBuffers; ++i) {
    const ImageLayer color = framebuffer.drawn_color(i);
    if (!color) continue;
    for (int sample = 0; sample < color.image->planes(); ++sample) {
      combine_pixels(sums, color.write(context.device(), rect, sample),
                     [&](double old, double sum, int c) {
                       return (masks.color[i] >> c & 1) != 0 ? sum * scale : old;
                     });
    }
  }
}

GlError accumulate(Context& context, GLenum operation, GLfloat value) {
  if (operation < GL_ACCUM || operation > GL_ADD) return GlError::kInvalidEnum;
  Framebuffer& framebuffer = bound_draw_framebuffer(context);
  const Framebuffer& read = bound_read_framebuffer(context);
  const ImageLayer layer = accumulation_layer(framebuffer);
  if (!layer || read.surface != framebuffer.surface) return GlError::kInvalidOperation;
  const GLbitfield written = operation == GL_RETURN ? GL_COLOR_BUFFER_BIT : GL_ACCUM_BUFFER_BIT;
  if (operation == GL_LOAD || operation == GL_ACCUM) {
    note_color_read(context, bound_read_framebuffer(context), layer.bounds());
  }
  if (!begin_operation(context, Operation::kPixels, written)) return GlError::kNone;
  raster::Device& device = context.device();
  const raster::Rect rect = writable_rect(context, framebuffer);
  if (rect.width == 0 || !device.draws_pixels()) return GlError::kNone;

  const PixelBox sums = layer.write(device, rect);
  if (operation == GL_RETURN) {
    return_accumulation(context, framebuffer, rect, value);
  } else if (operation == GL_MULT || operation == GL_ADD) {
    combine_pixels(sums.constant(), sums, [&](double sum, double, int) {
      return operation == GL_MULT ? sum * value : sum + value;
    });
  } else if (const ImageLayer color = read.read_color()) {
    combine_pixels(ResolvedPixels(device, color, rect).box, sums,
                   [&](double sum, double next, int) {
                     return (operation == GL_ACCUM ? sum : 0) + next * value;
                   });
  }
  return GlError::kNone;
}

void clear_accum(Context& context, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
  Pixel& value = context.state<AccumulationState>().clear_value;
  value = {red, green, blue, alpha};
  for (double& component : value) component = std::clamp(component, -1.0, 1.0);
}

bool get_accumulation(Context& context, GLenum name, StateValue& value) {
  return name == GL_ACCUM_CLEAR_VALUE &&
         value.set_normalized(context.state<AccumulationState>().clear_value);
}

void push_accumulation(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_ACCUM_BUFFER_BIT) == 0) return;
  on_pop(saved, [old = context.state<AccumulationState>()](Context& restored) {
    restored.state<AccumulationState>() = old;
  });
}

void install_accumulation(format::FunctionTable& gl) {
  listed<accumulate>(gl.glAccum);
  listed<clear_accum>(gl.glClearAccum);
}

}  // namespace

void clear_accumulation(Context& context, Framebuffer& framebuffer) {
  const ImageLayer layer = accumulation_layer(framebuffer);
  const raster::Rect rect = writable_rect(context, framebuffer);
  if (!layer || rect.width == 0 || !context.device().draws_pixels()) return;
  fill_pixels(context.state<AccumulationState>().clear_value, layer.write(context.device(), rect));
}

extern const Topic kAccumulationTopic{
    .install = install_accumulation, .get = get_accumulation, .push_attrib = push_accumulation};

}  // namespace glreel::software::gl
