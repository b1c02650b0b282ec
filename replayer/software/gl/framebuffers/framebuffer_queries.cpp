// GL 4.6, 9.2.3 and table 23.73.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"
#include "replayer/software/gl/framebuffers/surface.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {
namespace {

int queried_attachment(const Framebuffer& framebuffer, GLenum attachment) {
  const bool window = framebuffer.is_window();
  if (attachment == (window ? GL_STENCIL : GL_STENCIL_ATTACHMENT)) return kStencilAttachment;
  if (attachment == (window ? GL_DEPTH : GL_DEPTH_ATTACHMENT)) return kDepthAttachment;
  if (attachment == GL_DEPTH_STENCIL_ATTACHMENT && !window) return kDepthAttachment;
  return framebuffer.color_attachment(attachment);
}

int component_bits(const StoredImage* image, GLenum component) {
  return image != nullptr && image->format != nullptr ? image->format->bits(component) : 0;
}

bool query_attached_format(const StoredImage& image, int place, GLenum name, StateValue& value) {
  switch (name) {
    case GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE: return value.set(component_bits(&image, GL_RED));
    case GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE: return value.set(component_bits(&image, GL_GREEN));
    case GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE: return value.set(component_bits(&image, GL_BLUE));
    case GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE: return value.set(component_bits(&image, GL_ALPHA));
    case GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE: return value.set(component_bits(&image, GL_DEPTH));
    case GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE:
      return value.set(component_bits(&image, GL_STENCIL));
    case GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE:
      if (image.format == nullptr) return value.set(GL_NONE);
      return value.set(place == kStencilAttachment ? GL_INDEX : image.format->component_type());
    case GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING:
      return value.set(image.format != nullptr && image.format->info().srgb ? GL_SRGB : GL_LINEAR);
    default: return false;
  }
}

bool query_attached_texture(const AttachmentPoint& point, GLenum name, StateValue& value) {
  const bool one_face = point.texture->target.faces() > 1;
  switch (name) {
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL: return value.set(point.level);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER: return value.set(point.layer);
    case GL_FRAMEBUFFER_ATTACHMENT_LAYERED: return value.set(point.layered);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE:
      return value.set(one_face ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + point.face : 0);
    default: return false;
  }
}

GlError get_attachment_parameter(Context& /*context*/, Framebuffer& framebuffer, GLenum attachment,
                                 GLenum name, GLint* out) {
  const int place = queried_attachment(framebuffer, attachment);
  if (place < 0) return GlError::kInvalidEnum;
  const AttachmentPoint& point = framebuffer.attachments[place];
  StateValue value;
  if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) {
    const GLenum buffer = framebuffer.is_window() ? GL_FRAMEBUFFER_DEFAULT : GL_RENDERBUFFER;
    value.set(point.texture ? GL_TEXTURE : point ? buffer : GL_NONE);
  } else if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) {
    value.set(point.texture ? point.texture->name : point ? point.renderbuffer->name : 0);
  } else if (!point) {
    return GlError::kInvalidOperation;
  } else if (!query_attached_format(*point.image(), place, name, value) &&
             !(point.texture && query_attached_texture(point, name, value))) {
    return GlError::kInvalidEnum;
  }
  return value.store(out);
}

// GL 4.6, 14.3.1: the standard pattern for four samples, as llvmpipe has it.
GlError get_multisample(Context& context, GLenum name, GLuint index, GLfloat* out) {
  constexpr float kPositions[][2] = {{.375, .125}, {.875, .375}, {.125, .625}, {.625, .875}};
  if (name != GL_SAMPLE_POSITION) return GlError::kInvalidEnum;
  Framebuffer& framebuffer = bound_draw_framebuffer(context);
  if (index >= static_cast<GLuint>(framebuffer.summary().samples)) return GlError::kInvalidValue;
  out[0] = kPositions[index][0];
  out[1] = framebuffer.is_window() ? 1 - kPositions[index][1] : kPositions[index][1];
  return GlError::kNone;
}

bool get_framebuffer_bits(const Framebuffer& framebuffer, GLenum name, StateValue& value) {
  const auto bits = [&](int place, GLenum component) {
    return value.set(place < 0 ? 0
                               : component_bits(framebuffer.attachments[place].image(), component));
  };
  switch (name) {
    case GL_RED_BITS: return bits(framebuffer.drawn_attachment(0), GL_RED);
    case GL_GREEN_BITS: return bits(framebuffer.drawn_attachment(0), GL_GREEN);
    case GL_BLUE_BITS: return bits(framebuffer.drawn_attachment(0), GL_BLUE);
    case GL_ALPHA_BITS: return bits(framebuffer.drawn_attachment(0), GL_ALPHA);
    case GL_DEPTH_BITS: return bits(kDepthAttachment, GL_DEPTH);
    case GL_STENCIL_BITS: return bits(kStencilAttachment, GL_STENCIL);
    case GL_ACCUM_RED_BITS:
    case GL_ACCUM_GREEN_BITS:
    case GL_ACCUM_BLUE_BITS:
    case GL_ACCUM_ALPHA_BITS:
      return value.set(framebuffer.surface && framebuffer.surface->accumulation ? 16 : 0);
    default: return false;
  }
}

bool get_framebuffer_state(Context& context, GLenum name, StateValue& value) {
  Framebuffer& draw = bound_draw_framebuffer(context);
  switch (name) {
    case GL_DRAW_FRAMEBUFFER_BINDING: return value.set(draw.name);
    case GL_READ_FRAMEBUFFER_BINDING: return value.set(bound_read_framebuffer(context).name);
    case GL_SAMPLES: return value.set(draw.summary().samples);
    case GL_SAMPLE_BUFFERS: return value.set(draw.summary().samples > 0);
    case GL_DOUBLEBUFFER: return value.set(draw.surface && draw.surface->back);
    case GL_RGBA_MODE: return value.set(true);
    case GL_STEREO:
    case GL_INDEX_MODE:
    case GL_INDEX_BITS:
    case GL_AUX_BUFFERS: return value.set(0);
    case GL_MAX_COLOR_ATTACHMENTS: return value.set(kMaxColorAttachments);
    case GL_MAX_FRAMEBUFFER_WIDTH:
    case GL_MAX_FRAMEBUFFER_HEIGHT: return value.set(raster::kMaxImageSize);
    case GL_MAX_FRAMEBUFFER_LAYERS: return value.set(kMaxTextureLayers);
    case GL_MAX_SAMPLES:
    case GL_MAX_FRAMEBUFFER_SAMPLES:
    case GL_MAX_COLOR_TEXTURE_SAMPLES:
    case GL_MAX_DEPTH_TEXTURE_SAMPLES:
    case GL_MAX_INTEGER_SAMPLES: return value.set(raster::kMultisampleCount);
    // glReadPixels converts to anything, so any pair that GLES knows will do.
    case GL_IMPLEMENTATION_COLOR_READ_FORMAT: return value.set(GL_RGBA);
    case GL_IMPLEMENTATION_COLOR_READ_TYPE: return value.set(GL_UNSIGNED_BYTE);
    default: return get_framebuffer_bits(draw, name, value);
  }
}

void install_framebuffer_queries(format::FunctionTable& gl) {
  using GetAttachment = FramebufferForms<get_attachment_parameter>;
  unlisted<GetAttachment::targeted>(gl.glGetFramebufferAttachmentParameteriv);
  unlisted<GetAttachment::named>(gl.glGetNamedFramebufferAttachmentParameteriv);
  unlisted<get_multisample>(gl.glGetMultisamplefv);
}

}  // namespace

extern const Topic kFramebufferQueryTopic{.install = install_framebuffer_queries,
                                          .get = get_framebuffer_state};

}  // namespace glreel::software::gl
