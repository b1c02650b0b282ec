// Attaching images to framebuffer objects. GL 4.6, 9.2.7 and 9.2.8.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer_call.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {
namespace {

GlError attach(Framebuffer& framebuffer, GLenum attachment, const AttachmentPoint& point) {
  if (framebuffer.is_window()) return GlError::kInvalidOperation;
  const bool both = attachment == GL_DEPTH_STENCIL_ATTACHMENT;
  if (attachment == GL_DEPTH_ATTACHMENT || both) {
    framebuffer.attachments[kDepthAttachment] = point;
    if (both) framebuffer.attachments[kStencilAttachment] = point;
  } else if (attachment == GL_STENCIL_ATTACHMENT) {
    framebuffer.attachments[kStencilAttachment] = point;
  } else if (const int place = framebuffer.color_attachment(attachment); place >= 0) {
    framebuffer.attachments[place] = point;
  } else {
    const bool color = attachment >= GL_COLOR_ATTACHMENT0 && attachment <= GL_COLOR_ATTACHMENT31;
    return color ? GlError::kInvalidOperation : GlError::kInvalidEnum;
  }
  framebuffer.changed();
  return GlError::kNone;
}

GlError framebuffer_renderbuffer(Context& context, Framebuffer& framebuffer, GLenum attachment,
                                 GLenum target, GLuint name) {
  if (target != GL_RENDERBUFFER) return GlError::kInvalidEnum;
  const AttachmentPoint point{context.shared<RenderbufferNames>().find(name)};
  if (name != 0 && !point) return GlError::kInvalidOperation;
  return attach(framebuffer, attachment, point);
}

// `select` says which part of the texture is meant, and whether the texture suits the command.
template <typename Select>
GlError attach_texture(Context& context, Framebuffer& framebuffer, GLenum attachment, GLuint name,
                       GLint level, Select select) {
  if (name == 0) return attach(framebuffer, attachment, {});
  AttachmentPoint point{nullptr, context.shared<TextureNames>().find(name), level};
  if (!point) return GlError::kInvalidOperation;
  const Texture& texture = *point.texture;
  const TextureTarget& target = texture.target;
  if (target.kind == TextureKind::kBuffer || !select(target, point))
    return GlError::kInvalidOperation;
  const int levels = texture.is_immutable() ? texture.range.levels : target.levels;
  if (level < 0 || level >= levels) return GlError::kInvalidValue;
  if (point.layer < 0 || point.layer >= kMaxTextureLayers) return GlError::kInvalidValue;
  if (point.face < 0 || point.face >= kCubeFaces) return GlError::kInvalidValue;

  return attach(framebuffer, attachment, point);
}

GlError framebuffer_texture(Context& context, Framebuffer& framebuffer, GLenum attachment,
                            GLuint name, GLint level) {
  return attach_texture(context, framebuffer, attachment, name, level,
                        [](const TextureTarget& target, AttachmentPoint& point) {
                          point.layered = target.has_layers() || target.is_cube();
                          return true;
                        });
}

GlError framebuffer_texture_layer(Context& context, Framebuffer& framebuffer, GLenum attachment,
                                  GLuint name, GLint level, GLint layer) {
  return attach_texture(context, framebuffer, attachment, name, level,
                        [&](const TextureTarget& target, AttachmentPoint& point) {
                          if (target.faces() > 1) {
                            point.face = layer;
                          } else {
                            point.layer = layer;
                          }
                          return target.has_layers() || target.is_cube();
                        });
}

template <int kDimensions>
GlError framebuffer_texture_slice(Context& context, Framebuffer& framebuffer, GLenum attachment,
                                  GLenum image_target, GLuint name, GLint level, GLint layer) {
  return attach_texture(context, framebuffer, attachment, name, level,
                        [&](const TextureTarget& target, AttachmentPoint& point) {
                          point.layer = layer;
                          if (target.scaled_axes != kDimensions) return false;
                          if (target.faces() == 1) return target.name == image_target;
                          point.face = cube_face(image_target);
                          return point.face >= 0;
                        });
}

template <int kDimensions>
GlError framebuffer_texture_image(Context& context, Framebuffer& framebuffer, GLenum attachment,
                                  GLenum image_target, GLuint name, GLint level) {
  return framebuffer_texture_slice<kDimensions>(context, framebuffer, attachment, image_target,
                                                name, level, 0);
}

template <auto kFunction>
void install_attach(auto& targeted, auto& named) {
  unlisted<FramebufferForms<kFunction>::targeted>(targeted);
  unlisted<FramebufferForms<kFunction>::named>(named);
}

void install_attachments(format::FunctionTable& gl) {
  install_attach<framebuffer_renderbuffer>(gl.glFramebufferRenderbuffer,
                                           gl.glNamedFramebufferRenderbuffer);
  install_attach<framebuffer_texture>(gl.glFramebufferTexture, gl.glNamedFramebufferTexture);
  install_attach<framebuffer_texture_layer>(gl.glFramebufferTextureLayer,
                                            gl.glNamedFramebufferTextureLayer);
  install_attach<framebuffer_texture_image<1>>(gl.glFramebufferTexture1D,
                                               gl.glNamedFramebufferTexture1DEXT);
  install_attach<framebuffer_texture_image<2>>(gl.glFramebufferTexture2D,
                                               gl.glNamedFramebufferTexture2DEXT);
  install_attach<framebuffer_texture_slice<3>>(gl.glFramebufferTexture3D,
                                               gl.glNamedFramebufferTexture3DEXT);
  gl.glFramebufferTexture3DOES = gl.glFramebufferTexture3D;
  gl.glNamedFramebufferRenderbufferEXT = gl.glNamedFramebufferRenderbuffer;
  gl.glNamedFramebufferTextureEXT = gl.glNamedFramebufferTexture;
  gl.glNamedFramebufferTextureLayerEXT = gl.glNamedFramebufferTextureLayer;
}

}  // namespace

extern const Topic kAttachmentTopic{.install = install_attachments};

}  // namespace glreel::software::gl
