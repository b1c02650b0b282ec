// Choosing the colour buffers to draw to and to read from. GL 4.6, 17.4.1 and 18.2.1.

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"

namespace glreel::software::gl {
namespace {

GlError check_color_buffer(const Context& context, const Framebuffer& framebuffer, GLenum buffer) {
  if (buffer == GL_NONE) return GlError::kNone;
  const bool known = (buffer >= GL_FRONT_LEFT && buffer <= GL_AUX3) ||
                     (buffer >= GL_COLOR_ATTACHMENT0 && buffer <= GL_COLOR_ATTACHMENT31);
  if (!known) return GlError::kInvalidEnum;
  if (framebuffer.color_attachment(buffer) < 0) return GlError::kInvalidOperation;
  const bool back = buffer == GL_BACK || buffer == GL_BACK_LEFT;
  const bool missing = back && !framebuffer.attachments[kBackAttachment] && !context.is_es();
  return missing ? GlError::kInvalidOperation : GlError::kNone;
}

GlError draw_buffer(Context& context, Framebuffer& framebuffer, GLenum buffer) {
  const GlError error = check_color_buffer(context, framebuffer, buffer);
  if (failed(error)) return error;
  framebuffer.draw_buffers = {buffer};
  framebuffer.changed();
  return GlError::kNone;
}

GlError draw_buffers(Context& context, Framebuffer& framebuffer, GLsizei count,
                     const GLenum* buffers) {
  if (count < 0 || count > GLsizei{kMaxDrawBuffers}) return GlError::kInvalidValue;
  for (GLsizei i = 0; i < count; ++i) {
    const GLenum buffer = buffers[i];
    const bool several = buffer >= GL_FRONT && buffer <= GL_FRONT_AND_BACK;
    if (several && buffer != GL_BACK) return GlError::kInvalidEnum;
    if (buffer == GL_BACK && count != 1) return GlError::kInvalidOperation;
    const GlError error = check_color_buffer(context, framebuffer, buffer);
    if (failed(error)) return error;
    if (buffer == GL_NONE) continue;
    if (std::count(buffers, buffers + i, buffer) > 0) return GlError::kInvalidOperation;
    const bool in_order = buffer == GL_BACK || buffer == GL_COLOR_ATTACHMENT0 + GLenum(i);
    if (context.is_es() && !in_order) return GlError::kInvalidOperation;
  }
  framebuffer.draw_buffers = {};
  std::copy_n(buffers, count, framebuffer.draw_buffers.begin());
  framebuffer.changed();
  return GlError::kNone;
}

GlError read_buffer(Context& context, Framebuffer& framebuffer, GLenum buffer) {
  const GlError error = check_color_buffer(context, framebuffer, buffer);
  if (!failed(error)) framebuffer.read_buffer = buffer;
  return error;
}

bool get_color_buffers(Context& context, GLenum name, StateValue& value) {
  if (name == GL_READ_BUFFER) return value.set(bound_read_framebuffer(context).read_buffer);
  if (name == GL_MAX_DRAW_BUFFERS) return value.set(kMaxDrawBuffers);
  const GLenum index = name == GL_DRAW_BUFFER ? 0 : name - GL_DRAW_BUFFER0;
  return index < kMaxDrawBuffers && value.set(bound_draw_framebuffer(context).draw_buffers[index]);
}

// The choice goes back to whichever framebuffer is bound by then, if it suits that one.
void push_color_buffers(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_COLOR_BUFFER_BIT) != 0) {
    on_pop(saved, [buffers = bound_draw_framebuffer(context).draw_buffers](Context& restored) {
      Framebuffer& framebuffer = bound_draw_framebuffer(restored);
      const bool several = std::any_of(buffers.begin() + 1, buffers.end(),
                                       [](GLenum buffer) { return buffer != GL_NONE; });
      restored.record(several ? draw_buffers(restored, framebuffer, buffers.size(), buffers.data())
                              : draw_buffer(restored, framebuffer, buffers[0]));
    });
  }
  if ((mask & GL_PIXEL_MODE_BIT) != 0) {
    on_pop(saved, [buffer = bound_read_framebuffer(context).read_buffer](Context& restored) {
      restored.record(read_buffer(restored, bound_read_framebuffer(restored), buffer));
    });
  }
}

void install_color_buffers(format::FunctionTable& gl) {
  using ReadBuffer = FramebufferForms<read_buffer, GL_READ_FRAMEBUFFER>;
  listed<FramebufferForms<draw_buffer>::bound>(gl.glDrawBuffer);
  listed<FramebufferForms<draw_buffers>::bound>(gl.glDrawBuffers);
  listed<ReadBuffer::bound>(gl.glReadBuffer);
  unlisted<FramebufferForms<draw_buffer>::named>(gl.glNamedFramebufferDrawBuffer);
  unlisted<FramebufferForms<draw_buffers>::named>(gl.glNamedFramebufferDrawBuffers);
  unlisted<ReadBuffer::named>(gl.glNamedFramebufferReadBuffer);
  gl.glFramebufferDrawBufferEXT = gl.glNamedFramebufferDrawBuffer;
  gl.glFramebufferDrawBuffersEXT = gl.glNamedFramebufferDrawBuffers;
  gl.glFramebufferReadBufferEXT = gl.glNamedFramebufferReadBuffer;
  gl.glDrawBuffersNV = gl.glDrawBuffers;
  gl.glReadBufferNV = gl.glReadBuffer;
}

}  // namespace

extern const Topic kColorBufferTopic{
    .install = install_color_buffers, .get = get_color_buffers, .push_attrib = push_color_buffers};

}  // namespace glreel::software::gl
