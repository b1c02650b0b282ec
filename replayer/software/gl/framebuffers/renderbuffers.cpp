// GL 4.6, 9.2.4 to 9.2.6.

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {
namespace {

struct RenderbufferBinding {
  std::shared_ptr<Renderbuffer> bound;
};

const std::shared_ptr<Renderbuffer>& renderbuffer_object(Context& context, GLuint name) {
  std::shared_ptr<Renderbuffer>& object = context.shared<RenderbufferNames>().slot(name);
  if (!object) object = std::make_shared<Renderbuffer>(Renderbuffer{name});
  return object;
}

GlError gen_renderbuffers(Context& context, GLsizei count, GLuint* names) {
  return context.shared<RenderbufferNames>().generate(count, names);
}

GlError create_renderbuffers(Context& context, GLsizei count, GLuint* names) {
  const GlError error = gen_renderbuffers(context, count, names);
  for (GLsizei i = 0; i < count; ++i) renderbuffer_object(context, names[i]);
  return error;
}

GlError delete_renderbuffers(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  RenderbufferNames& objects = context.shared<RenderbufferNames>();
  std::shared_ptr<Renderbuffer>& bound = context.state<RenderbufferBinding>().bound;
  for (const GLuint name : std::span(names, count)) {
    if (const std::shared_ptr<Renderbuffer>& object = objects.find(name)) {
      if (bound == object) bound.reset();
      detach_from_bound_framebuffers(context, object.get());
    }
    objects.erase(name);
  }
  return GlError::kNone;
}

GLboolean is_renderbuffer(Context& context, GLuint name) {
  return context.shared<RenderbufferNames>().find(name) ? GL_TRUE : GL_FALSE;
}

GlError bind_renderbuffer(Context& context, GLenum target, GLuint name) {
  if (target != GL_RENDERBUFFER) return GlError::kInvalidEnum;
  if (name != 0 && context.is_core() && !context.shared<RenderbufferNames>().is_used(name)) {
    return GlError::kInvalidOperation;
  }
  context.state<RenderbufferBinding>().bound =
      name == 0 ? nullptr : renderbuffer_object(context, name);
  return GlError::kNone;
}

// Any request for samples gets the one count that there is. Other drivers offer more than that, so
// asking for more is no error.
GlError renderbuffer_multisample(Renderbuffer& renderbuffer, GLsizei samples, GLenum format_name,
                                 GLsizei width, GLsizei height) {
  const InternalFormat* format = find_internal_format(format_name);
  if (format == nullptr || format->has(InternalFormat::kTextureOnly)) return GlError::kInvalidEnum;
  const ImageDescription description{
      format, {width, height, 1}, samples > 0 ? raster::kMultisampleCount : 0};
  if (samples < 0 || description.size.negative()) return GlError::kInvalidValue;
  if (std::max(width, height) > raster::kMaxImageSize) return GlError::kInvalidValue;
  if (!description.fits_in_memory()) return GlError::kOutOfMemory;
  const StoredImage& old = renderbuffer.image;
  const bool same =
      old.format == format && old.size == description.size && old.samples == description.samples;
  if (!same) renderbuffer.image = StoredImage(description);
  return GlError::kNone;
}

GlError renderbuffer_storage(Renderbuffer& renderbuffer, GLenum format, GLsizei width,
                             GLsizei height) {
  return renderbuffer_multisample(renderbuffer, 0, format, width, height);
}

GlError get_renderbuffer_parameter(Renderbuffer& renderbuffer, GLenum name, GLint* out) {
  const StoredImage& image = renderbuffer.image;
  const auto bits = [&](GLenum component) {
    return image.format ? image.format->bits(component) : 0;
  };
  switch (name) {
    case GL_RENDERBUFFER_WIDTH: *out = image.size.width; break;
    case GL_RENDERBUFFER_HEIGHT: *out = image.size.height; break;
    case GL_RENDERBUFFER_SAMPLES: *out = image.samples; break;
    case GL_RENDERBUFFER_INTERNAL_FORMAT: *out = image.format ? image.format->name : GL_RGBA; break;
    case GL_RENDERBUFFER_RED_SIZE: *out = bits(GL_RED); break;
    case GL_RENDERBUFFER_GREEN_SIZE: *out = bits(GL_GREEN); break;
    case GL_RENDERBUFFER_BLUE_SIZE: *out = bits(GL_BLUE); break;
    case GL_RENDERBUFFER_ALPHA_SIZE: *out = bits(GL_ALPHA); break;
    case GL_RENDERBUFFER_DEPTH_SIZE: *out = bits(GL_DEPTH); break;
    case GL_RENDERBUFFER_STENCIL_SIZE: *out = bits(GL_STENCIL); break;
    default: return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

template <auto kFunction>
struct RenderbufferForms;

template <typename... Args, GlError (*kFunction)(Renderbuffer&, Args...)>
struct RenderbufferForms<kFunction> {
  static GlError bound(Context& context, GLenum target, Args... args) {
    if (target != GL_RENDERBUFFER) return GlError::kInvalidEnum;
    Renderbuffer* object = context.state<RenderbufferBinding>().bound.get();
    return object == nullptr ? GlError::kInvalidOperation : kFunction(*object, args...);
  }
  static GlError named(Context& context, GLuint name, Args... args) {
    if (!context.shared<RenderbufferNames>().is_used(name)) return GlError::kInvalidOperation;
    return kFunction(*renderbuffer_object(context, name), args...);
  }
  static void install(auto& bound_entry, auto& named_entry, auto& ext_entry) {
    unlisted<bound>(bound_entry);
    unlisted<named>(named_entry);
    ext_entry = named_entry;
  }
};

bool get_renderbuffer_state(Context& context, GLenum name, StateValue& value) {
  if (name == GL_MAX_RENDERBUFFER_SIZE) return value.set(raster::kMaxImageSize);
  if (name != GL_RENDERBUFFER_BINDING) return false;
  const std::shared_ptr<Renderbuffer>& bound = context.state<RenderbufferBinding>().bound;
  return value.set(bound ? bound->name : 0);
}

void install_renderbuffers(format::FunctionTable& gl) {
  unlisted<gen_renderbuffers>(gl.glGenRenderbuffers);
  unlisted<create_renderbuffers>(gl.glCreateRenderbuffers);
  unlisted<delete_renderbuffers>(gl.glDeleteRenderbuffers);
  unlisted<is_renderbuffer>(gl.glIsRenderbuffer);
  unlisted<bind_renderbuffer>(gl.glBindRenderbuffer);
  RenderbufferForms<renderbuffer_storage>::install(
      gl.glRenderbufferStorage, gl.glNamedRenderbufferStorage, gl.glNamedRenderbufferStorageEXT);
  RenderbufferForms<renderbuffer_multisample>::install(gl.glRenderbufferStorageMultisample,
                                                       gl.glNamedRenderbufferStorageMultisample,
                                                       gl.glNamedRenderbufferStorageMultisampleEXT);
  RenderbufferForms<get_renderbuffer_parameter>::install(gl.glGetRenderbufferParameteriv,
                                                         gl.glGetNamedRenderbufferParameteriv,
                                                         gl.glGetNamedRenderbufferParameterivEXT);
}

}  // namespace

extern const Topic kRenderbufferTopic{.install = install_renderbuffers,
                                      .get = get_renderbuffer_state};

}  // namespace glreel::software::gl
