// Making, binding and deleting framebuffer objects, and their parameters. GL 4.6, 9.2.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"
#include "replayer/software/gl/textures/texture_target.h"

namespace glreel::software::gl {
namespace {

const std::shared_ptr<Framebuffer>& framebuffer_object(Context& context, GLuint name) {
  std::shared_ptr<Framebuffer>& object = context.shared<FramebufferNames>().slot(name);
  if (!object) object = std::make_shared<Framebuffer>(name);
  return object;
}

GlError gen_framebuffers(Context& context, GLsizei count, GLuint* names) {
  return context.shared<FramebufferNames>().generate(count, names);
}

GlError create_framebuffers(Context& context, GLsizei count, GLuint* names) {
  const GlError error = gen_framebuffers(context, count, names);
  for (GLsizei i = 0; i < count; ++i) framebuffer_object(context, names[i]);
  return error;
}

GlError delete_framebuffers(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  FramebufferBindings& bindings = context.state<FramebufferBindings>();
  FramebufferNames& objects = context.shared<FramebufferNames>();
  for (const GLuint name : std::span(names, count)) {
    if (bindings.draw == objects.find(name)) bindings.draw = bindings.draw_window;
    if (bindings.read == objects.find(name)) bindings.read = bindings.read_window;
    objects.erase(name);
  }
  return GlError::kNone;
}

GLboolean is_framebuffer(Context& context, GLuint name) {
  return context.shared<FramebufferNames>().find(name) ? GL_TRUE : GL_FALSE;
}

GlError bind_framebuffer(Context& context, GLenum target, GLuint name) {
  if (framebuffer_of_target(context, target) == nullptr) return GlError::kInvalidEnum;
  if (name != 0 && context.is_core() && !context.shared<FramebufferNames>().is_used(name)) {
    return GlError::kInvalidOperation;
  }
  FramebufferBindings& bindings = context.state<FramebufferBindings>();
  if (target != GL_READ_FRAMEBUFFER) {
    bindings.draw = name == 0 ? bindings.draw_window : framebuffer_object(context, name);
  }
  if (target != GL_DRAW_FRAMEBUFFER) {
    bindings.read = name == 0 ? bindings.read_window : framebuffer_object(context, name);
  }
  return GlError::kNone;
}

GLenum check_framebuffer_status(Context& context, GLenum target) {
  Framebuffer* framebuffer = framebuffer_of_target(context, target);
  if (framebuffer == nullptr) return context.fail<GLenum>(GlError::kInvalidEnum, 0);
  return framebuffer->summary().status;
}

GLenum check_named_framebuffer_status(Context& context, GLuint name, GLenum target) {
  if (framebuffer_of_target(context, target) == nullptr) {
    return context.fail<GLenum>(GlError::kInvalidEnum, 0);
  }
  Framebuffer* framebuffer = framebuffer_of_name(context, name, target);
  if (framebuffer == nullptr) return context.fail<GLenum>(GlError::kInvalidOperation, 0);
  return framebuffer->summary().status;
}

struct DefaultParameter {
  GLenum name;
  int FramebufferDefaults::*member;
  int highest;
};

constexpr DefaultParameter kDefaultParameters[] = {
    {GL_FRAMEBUFFER_DEFAULT_WIDTH, &FramebufferDefaults::width, raster::kMaxImageSize},
    {GL_FRAMEBUFFER_DEFAULT_HEIGHT, &FramebufferDefaults::height, raster::kMaxImageSize},
    {GL_FRAMEBUFFER_DEFAULT_LAYERS, &FramebufferDefaults::layers, kMaxTextureLayers},
    {GL_FRAMEBUFFER_DEFAULT_SAMPLES, &FramebufferDefaults::samples, raster::kMultisampleCount},
    {GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS, &FramebufferDefaults::fixed_sample_locations,
     INT32_MAX},
};

GlError framebuffer_parameter(Context& context, Framebuffer& framebuffer, GLenum name,
                              GLint value) {
  if (framebuffer.is_window()) return GlError::kInvalidOperation;
  if (name == GL_FRAMEBUFFER_FLIP_Y_MESA) return context.unsupported("flipped framebuffers");
  for (const DefaultParameter& parameter : kDefaultParameters) {
    if (parameter.name != name) continue;
    if (value < 0 || value > parameter.highest) return GlError::kInvalidValue;
    framebuffer.defaults.*parameter.member = value;
    framebuffer.changed();
    return GlError::kNone;
  }
  return GlError::kInvalidEnum;
}

GlError get_framebuffer_parameter(Context& /*context*/, Framebuffer& framebuffer, GLenum name,
                                  GLint* out) {
  for (const DefaultParameter& parameter : kDefaultParameters) {
    if (parameter.name != name) continue;
    if (framebuffer.is_window()) return GlError::kInvalidOperation;
    *out = framebuffer.defaults.*parameter.member;
    return GlError::kNone;
  }
  return GlError::kInvalidEnum;
}

// GL 4.6, 17.4.4. Contents that become undefined may as well stay, which keeps replays repeatable.
GlError invalidate_part(Context& /*context*/, Framebuffer& /*framebuffer*/, GLsizei count,
                        const GLenum* /*attachments*/, GLint /*x*/, GLint /*y*/, GLsizei width,
                        GLsizei height) {
  return count < 0 || width < 0 || height < 0 ? GlError::kInvalidValue : GlError::kNone;
}

GlError invalidate_framebuffer(Context& context, Framebuffer& framebuffer, GLsizei count,
                               const GLenum* attachments) {
  return invalidate_part(context, framebuffer, count, attachments, 0, 0, 0, 0);
}

void install_framebuffer_objects(format::FunctionTable& gl) {
  unlisted<gen_framebuffers>(gl.glGenFramebuffers);
  unlisted<create_framebuffers>(gl.glCreateFramebuffers);
  unlisted<delete_framebuffers>(gl.glDeleteFramebuffers);
  unlisted<is_framebuffer>(gl.glIsFramebuffer);
  unlisted<bind_framebuffer>(gl.glBindFramebuffer);
  unlisted<check_framebuffer_status>(gl.glCheckFramebufferStatus);
  unlisted<check_named_framebuffer_status>(gl.glCheckNamedFramebufferStatus);
  unlisted<FramebufferForms<framebuffer_parameter>::targeted>(gl.glFramebufferParameteri);
  unlisted<FramebufferForms<framebuffer_parameter>::named>(gl.glNamedFramebufferParameteri);
  unlisted<FramebufferForms<get_framebuffer_parameter>::targeted>(gl.glGetFramebufferParameteriv);
  unlisted<FramebufferForms<get_framebuffer_parameter>::named>(gl.glGetNamedFramebufferParameteriv);
  unlisted<FramebufferForms<invalidate_framebuffer>::targeted>(gl.glInvalidateFramebuffer);
  unlisted<FramebufferForms<invalidate_framebuffer>::named>(gl.glInvalidateNamedFramebufferData);
  unlisted<FramebufferForms<invalidate_part>::targeted>(gl.glInvalidateSubFramebuffer);
  unlisted<FramebufferForms<invalidate_part>::named>(gl.glInvalidateNamedFramebufferSubData);
  gl.glDiscardFramebufferEXT = gl.glInvalidateFramebuffer;
  gl.glCheckNamedFramebufferStatusEXT = gl.glCheckNamedFramebufferStatus;
  gl.glNamedFramebufferParameteriEXT = gl.glNamedFramebufferParameteri;
}

}  // namespace

Framebuffer* framebuffer_of_target(Context& context, GLenum target) {
  if (target == GL_READ_FRAMEBUFFER) return &bound_read_framebuffer(context);
  const bool draw = target == GL_DRAW_FRAMEBUFFER || target == GL_FRAMEBUFFER;
  return draw ? &bound_draw_framebuffer(context) : nullptr;
}

Framebuffer* framebuffer_of_name(Context& context, GLuint name, GLenum target) {
  if (name == 0) {
    const FramebufferBindings& bindings = context.state<FramebufferBindings>();
    return (target == GL_READ_FRAMEBUFFER ? bindings.read_window : bindings.draw_window).get();
  }
  if (!context.shared<FramebufferNames>().is_used(name)) return nullptr;
  return framebuffer_object(context, name).get();
}

extern const Topic kFramebufferTopic{.install = install_framebuffer_objects};

}  // namespace glreel::software::gl
