#include "replayer/player/framebuffer_image.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace glreel::player {
namespace {

using Gl = format::FunctionTable;

GLint integer_state(const Gl& gl, GLenum name) {
  GLint value = 0;
  gl.glGetIntegerv(name, &value);
  return value;
}

// Clears the error flags. A lost context never runs out of them.
bool had_error(const Gl& gl) {
  int errors = 0;
  while (errors < 16 && gl.glGetError() != GL_NO_ERROR) ++errors;
  return errors > 0;
}

// Sets what reading pixels depends on to its default, for as long as it lives.
class ReadState {
 public:
  explicit ReadState(const Gl& gl) : gl_(gl) {
    for (std::size_t i = 0; i < std::size(kPackModes); ++i) {
      pack_modes_[i] = integer_state(gl, kPackModes[i]);
      gl.glPixelStorei(kPackModes[i], kPackModes[i] == GL_PACK_ALIGNMENT ? 4 : 0);
    }
    gl.glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    // Only index 0 matters to a blit, and the others must keep their values.
    if (scissors_ && gl.glDisablei != nullptr) gl.glDisablei(GL_SCISSOR_TEST, 0);
    lacks_indices_ = gl.glIsEnabled(GL_SCISSOR_TEST) != 0;
    if (lacks_indices_) gl.glDisable(GL_SCISSOR_TEST);
  }

  ~ReadState() {
    for (std::size_t i = 0; i < std::size(kPackModes); ++i) {
      gl_.glPixelStorei(kPackModes[i], pack_modes_[i]);
    }
    gl_.glBindBuffer(GL_PIXEL_PACK_BUFFER, pack_buffer_);
    gl_.glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer_);
    gl_.glBindFramebuffer(GL_FRAMEBUFFER, draw_);
    gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, read_);
    if (lacks_indices_) {
      gl_.glEnable(GL_SCISSOR_TEST);
    } else if (scissors_) {
      gl_.glEnablei(GL_SCISSOR_TEST, 0);
    }
    had_error(gl_);
  }

 private:
  static constexpr GLenum kPackModes[] = {GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS,
                                          GL_PACK_SKIP_PIXELS, GL_PACK_SWAP_BYTES};
  const Gl& gl_;
  GLint pack_modes_[std::size(kPackModes)] = {};
  GLint pack_buffer_ = integer_state(gl_, GL_PIXEL_PACK_BUFFER_BINDING);
  GLint renderbuffer_ = integer_state(gl_, GL_RENDERBUFFER_BINDING);
  GLint draw_ = integer_state(gl_, GL_DRAW_FRAMEBUFFER_BINDING);
  GLint read_ = integer_state(gl_, GL_READ_FRAMEBUFFER_BINDING);
  bool scissors_ = gl_.glIsEnabled(GL_SCISSOR_TEST) != 0;
  bool lacks_indices_ = false;
};

std::uint8_t to_byte(float value) {
  return value > 0 ? std::lround(std::min(value, 1.0F) * 255) : 0;
}

// The far plane is white and is left out of the range, or a shadow map would be one grey.
void depth_to_grey(const std::vector<float>& depths, std::vector<std::uint8_t>& rgba) {
  float nearest = 1;
  float farthest = 0;
  for (const float depth : depths) {
    nearest = std::min(nearest, depth);
    if (depth < 1) farthest = std::max(farthest, depth);
  }
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const float along = farthest > nearest ? (depths[i] - nearest) / (farthest - nearest) : 0.5F;
    std::fill_n(&rgba[4 * i], 3, to_byte(depths[i] < 1 ? 0.85F * along : 1));
  }
}

image::Image read_bound_framebuffer(const Gl& gl, const Attachment& target) {
  const std::size_t pixels = static_cast<std::size_t>(target.width) * target.height;
  std::vector<std::uint8_t> rgba(4 * pixels);
  const auto read = [&](GLenum format, GLenum type, void* into) {
    had_error(gl);
    gl.glReadPixels(0, 0, target.width, target.height, format, type, into);
    return !had_error(gl);
  };
  if (target.color_attachment < 0) {
    std::vector<float> depths(pixels);
    if (!read(GL_DEPTH_COMPONENT, GL_FLOAT, depths.data())) return {};
    depth_to_grey(depths, rgba);
  } else if (!read(GL_RGBA, GL_UNSIGNED_BYTE, rgba.data())) {
    // GLES gives floating-point images only as floats.
    std::vector<float> colors(rgba.size());
    if (!read(GL_RGBA, GL_FLOAT, colors.data())) return {};
    std::ranges::transform(colors, rgba.begin(), to_byte);
  }
  return image::from_gl_pixels(rgba.data(), target.width, target.height);
}

// Samples have to be resolved by a blit, which may insist on the same format: we try the usual
// ones.
image::Image resolve_bound_framebuffer(const Gl& gl, GLuint name, const Attachment& target) {
  static constexpr GLenum kColorFormats[] = {
      GL_RGBA8, GL_RGB8, GL_SRGB8_ALPHA8, GL_RGBA16F, GL_R11F_G11F_B10F, GL_RGB10_A2, GL_RGB565};
  static constexpr GLenum kDepthFormats[] = {GL_DEPTH24_STENCIL8, GL_DEPTH_COMPONENT24,
                                             GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT16};
  const bool is_depth = target.color_attachment < 0;
  GLuint framebuffer = 0;
  GLuint renderbuffer = 0;
  gl.glGenFramebuffers(1, &framebuffer);
  gl.glGenRenderbuffers(1, &renderbuffer);
  gl.glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
  gl.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
  image::Image picture;
  for (const GLenum format : is_depth ? std::span<const GLenum>(kDepthFormats) : kColorFormats) {
    gl.glRenderbufferStorage(GL_RENDERBUFFER, format, target.width, target.height);
    gl.glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER,
                                 is_depth ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                 GL_RENDERBUFFER, renderbuffer);
    gl.glBlitFramebuffer(0, 0, target.width, target.height, 0, 0, target.width, target.height,
                         is_depth ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT, GL_NEAREST);
    if (had_error(gl)) continue;
    gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    picture = read_bound_framebuffer(gl, target);
    break;
  }
  gl.glBindFramebuffer(GL_FRAMEBUFFER, name);
  gl.glDeleteFramebuffers(1, &framebuffer);
  gl.glDeleteRenderbuffers(1, &renderbuffer);
  return picture;
}

// GL does not say which target a texture has, but refuses to bind it to any other.
void measure_texture(const Gl& gl, GLuint texture, GLint level, Attachment& into) {
  static constexpr GLenum kTargets[][2] = {
      {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
      {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
      {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE},
      {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
      {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
      {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
      {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY},
      {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
      {GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D}};
  for (const auto [target, binding] : kTargets) {
    const GLint bound = integer_state(gl, binding);
    had_error(gl);
    gl.glBindTexture(target, texture);
    if (had_error(gl)) continue;
    const GLenum image = target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
    gl.glGetTexLevelParameteriv(image, level, GL_TEXTURE_WIDTH, &into.width);
    gl.glGetTexLevelParameteriv(image, level, GL_TEXTURE_HEIGHT, &into.height);
    gl.glBindTexture(target, bound);
    break;
  }
  if (into.width != 0) return;
  // GLES before 3.1 has no such query.
  GLint viewport[4] = {};
  gl.glGetIntegerv(GL_VIEWPORT, viewport);
  into.width = viewport[0] + viewport[2];
  into.height = viewport[1] + viewport[3];
}

Attachment measure_attachment(const Gl& gl, GLenum point) {
  const auto parameter = [&](GLenum name) {
    GLint value = 0;
    gl.glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, point, name, &value);
    return value;
  };
  Attachment found;
  if (point == GL_NONE) return found;
  found.color_attachment =
      point == GL_DEPTH_ATTACHMENT ? -1 : static_cast<int>(point - GL_COLOR_ATTACHMENT0);
  const GLint type = parameter(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  const GLint object = parameter(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
  if (type == GL_RENDERBUFFER && gl.glIsRenderbuffer(object) != GL_FALSE) {
    gl.glBindRenderbuffer(GL_RENDERBUFFER, object);
    gl.glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &found.width);
    gl.glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &found.height);
  } else if (type == GL_TEXTURE && gl.glIsTexture(object) != GL_FALSE) {
    measure_texture(gl, object, parameter(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL), found);
  }
  return found;
}

}  // namespace

Attachment find_attachment(const Gl& gl, GLuint name, bool for_reading) {
  const ReadState state(gl);
  gl.glBindFramebuffer(GL_FRAMEBUFFER, name);
  // GLES 2.0 has one colour attachment, and neither query.
  GLint point = GL_COLOR_ATTACHMENT0;
  gl.glGetIntegerv(for_reading ? GL_READ_BUFFER : GL_DRAW_BUFFER0, &point);
  const Attachment color = measure_attachment(gl, point);
  return color.width > 0 ? color : measure_attachment(gl, GL_DEPTH_ATTACHMENT);
}

image::Image read_framebuffer_image(const Gl& gl, GLuint name, const Attachment& target) {
  if (target.width <= 0 || target.height <= 0) return {};
  const ReadState state(gl);
  gl.glBindFramebuffer(GL_FRAMEBUFFER, name);
  const GLint read_buffer = integer_state(gl, GL_READ_BUFFER);
  const bool has_samples = integer_state(gl, GL_SAMPLES) > 0;
  gl.glReadBuffer(target.color_attachment < 0 ? GL_NONE
                                              : GL_COLOR_ATTACHMENT0 + target.color_attachment);
  had_error(gl);
  image::Image picture = has_samples ? resolve_bound_framebuffer(gl, name, target)
                                     : read_bound_framebuffer(gl, target);
  gl.glReadBuffer(read_buffer);
  return picture;
}

}  // namespace glreel::player
