// GL 4.6, 17.4.3.

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/accumulation.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/fragment_operations.h"
#include "replayer/software/gl/state/operations.h"
#include "replayer/software/gl/state/viewport.h"

namespace glreel::software::gl {
namespace {

struct ClearValues {
  raster::Texel color{};  // Floats, unless EXT_texture_integer's calls set it.
  double depth = 1;
  GLint stencil = 0;
  float index = 0;
};

constexpr int kAllDrawBuffers = -1;

double clamp_clear_depth(double depth) { return depth > 0 ? std::min(depth, 1.0) : 0; }

// Clears those of `buffers` that exist, through the write masks and the scissor box.
GlError clear_framebuffer(Context& context, Framebuffer& framebuffer, GLbitfield buffers,
                          const ClearValues& values, int draw_buffer) {
  if (!framebuffer.is_complete()) return GlError::kInvalidFramebufferOperation;
  const Destination destination{&framebuffer, std::nullopt, std::max(draw_buffer, 0)};
  if (!begin_operation(context, Operation::kClear, buffers, destination)) return GlError::kNone;
  const WriteMasks masks = write_masks(context);
  raster::Clear clear{&framebuffer.summary().target, active_scissor(context)};
  for (int i = 0; i < int{kMaxDrawBuffers} && (buffers & GL_COLOR_BUFFER_BIT) != 0; ++i) {
    const int buffer = framebuffer.draw_buffers[i] == GL_NONE ? 0 : i;  // for front and back
    const bool chosen = draw_buffer == kAllDrawBuffers || draw_buffer == buffer;
    if (chosen && framebuffer.drawn_color(i)) clear.color_masks[i] = masks.color[buffer];
  }
  clear.color = values.color;
  clear.srgb = context.state<Enables>().framebuffer_srgb != 0;
  if ((buffers & GL_DEPTH_BUFFER_BIT) != 0 && masks.depth) {
    clear.depth = static_cast<float>(values.depth);
  }
  if ((buffers & GL_STENCIL_BUFFER_BIT) != 0) clear.stencil_mask = masks.stencil;
  clear.stencil = static_cast<uint8_t>(values.stencil);
  context.device().clear(clear);
  if ((buffers & GL_ACCUM_BUFFER_BIT) != 0) clear_accumulation(context, framebuffer);
  return GlError::kNone;
}

GlError clear_buffers(Context& context, GLbitfield buffers) {
  GLbitfield known = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
  if (context.api() == Api::kCompatibility) known |= GL_ACCUM_BUFFER_BIT;
  if ((buffers & ~known) != 0) return GlError::kInvalidValue;
  return clear_framebuffer(context, bound_draw_framebuffer(context), buffers,
                           context.state<ClearValues>(), kAllDrawBuffers);
}

template <typename T>
GlError clear_buffer(Context& context, Framebuffer& framebuffer, GLenum buffer, GLint draw_buffer,
                     const T* value) {
  ClearValues values;
  GLbitfield bit = GL_COLOR_BUFFER_BIT;
  if (buffer == GL_COLOR) {
    std::memcpy(values.color.data(), value, sizeof values.color);
  } else if (buffer == GL_DEPTH && std::is_same_v<T, GLfloat>) {
    bit = GL_DEPTH_BUFFER_BIT;
    values.depth = clamp_clear_depth(*value);
  } else if (buffer == GL_STENCIL && std::is_same_v<T, GLint>) {
    bit = GL_STENCIL_BUFFER_BIT;
    values.stencil = static_cast<GLint>(*value);
  } else {
    return GlError::kInvalidEnum;
  }
  const int count = buffer == GL_COLOR ? kMaxDrawBuffers : 1;
  if (draw_buffer < 0 || draw_buffer >= count) return GlError::kInvalidValue;
  return clear_framebuffer(context, framebuffer, bit, values, draw_buffer);
}

GlError clear_buffer_fi(Context& context, Framebuffer& framebuffer, GLenum buffer,
                        GLint draw_buffer, GLfloat depth, GLint stencil) {
  if (buffer != GL_DEPTH_STENCIL) return GlError::kInvalidEnum;
  if (draw_buffer != 0) return GlError::kInvalidValue;
  return clear_framebuffer(context, framebuffer, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
                           {.depth = clamp_clear_depth(depth), .stencil = stencil}, 0);
}

void clear_color(Context& context, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
  context.state<ClearValues>().color = raster::to_texel({red, green, blue, alpha});
}

void clear_color_words(Context& context, GLuint red, GLuint green, GLuint blue, GLuint alpha) {
  context.state<ClearValues>().color = {red, green, blue, alpha};
}

void clear_color_fixed(Context& context, GLfixed red, GLfixed green, GLfixed blue, GLfixed alpha) {
  clear_color(context, red * 0x1p-16, green * 0x1p-16, blue * 0x1p-16, alpha * 0x1p-16);
}

void clear_depth(Context& context, GLdouble depth) {
  context.state<ClearValues>().depth = clamp_clear_depth(depth);
}

void clear_depth_fixed(Context& context, GLfixed depth) { clear_depth(context, depth * 0x1p-16); }

void clear_stencil(Context& context, GLint value) { context.state<ClearValues>().stencil = value; }

void clear_index(Context& context, GLfloat index) { context.state<ClearValues>().index = index; }

bool get_clear_values(Context& context, GLenum name, StateValue& value) {
  const ClearValues& values = context.state<ClearValues>();
  switch (name) {
    case GL_COLOR_CLEAR_VALUE: return value.set_normalized(raster::to_color(values.color));
    case GL_DEPTH_CLEAR_VALUE: return value.set_normalized(std::array{values.depth});
    case GL_STENCIL_CLEAR_VALUE: return value.set(values.stencil);
    case GL_INDEX_CLEAR_VALUE: return value.set(values.index);
    default: return false;
  }
}

void push_clear_values(Context& context, GLbitfield mask, SavedStates& saved) {
  on_pop(saved, [mask, old = context.state<ClearValues>()](Context& restored) {
    ClearValues& values = restored.state<ClearValues>();
    if ((mask & GL_COLOR_BUFFER_BIT) != 0) {
      values.color = old.color;
      values.index = old.index;
    }
    if ((mask & GL_DEPTH_BUFFER_BIT) != 0) values.depth = old.depth;
    if ((mask & GL_STENCIL_BUFFER_BIT) != 0) values.stencil = old.stencil;
  });
}

template <auto kFunction>
void install_clear_buffer(auto& bound, auto& named) {
  listed<FramebufferForms<kFunction>::bound>(bound);
  unlisted<FramebufferForms<kFunction>::named>(named);
}

void install_clears(format::FunctionTable& gl) {
  listed<clear_buffers>(gl.glClear);
  listed<clear_color>(gl.glClearColor);
  listed<clear_color_words>(gl.glClearColorIiEXT);
  listed<clear_color_words>(gl.glClearColorIuiEXT);
  listed<clear_color_fixed>(gl.glClearColorx);
  listed<clear_depth>(gl.glClearDepth);
  listed<clear_depth>(gl.glClearDepthf);
  listed<clear_depth_fixed>(gl.glClearDepthx);
  listed<clear_stencil>(gl.glClearStencil);
  listed<clear_index>(gl.glClearIndex);
  install_clear_buffer<clear_buffer<GLfloat>>(gl.glClearBufferfv, gl.glClearNamedFramebufferfv);
  install_clear_buffer<clear_buffer<GLint>>(gl.glClearBufferiv, gl.glClearNamedFramebufferiv);
  install_clear_buffer<clear_buffer<GLuint>>(gl.glClearBufferuiv, gl.glClearNamedFramebufferuiv);
  install_clear_buffer<clear_buffer_fi>(gl.glClearBufferfi, gl.glClearNamedFramebufferfi);
}

}  // namespace

extern const Topic kClearTopic{
    .install = install_clears, .get = get_clear_values, .push_attrib = push_clear_values};

}  // namespace glreel::software::gl
