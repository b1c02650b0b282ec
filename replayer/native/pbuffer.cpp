#include "replayer/native/pbuffer.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <optional>

#include "format/base/error.h"
#include "replayer/native/egl_context.h"

namespace glreel::native {
namespace {

// Asks `question` in a new context on the pbuffer. Nothing if there can be none.
std::optional<bool> ask_in_context(const EglDisplay& display, const Pbuffer& pbuffer,
                                   format::Api api, const std::function<bool()>& question) {
  const Egl& egl = display.egl();
  format::ContextCreated request{.api = api, .major = 2, .format = pbuffer.drawable.format};
  EGLContext context = create_nearest_context(display, request, EGL_NO_CONTEXT);
  if (context == EGL_NO_CONTEXT) return {};
  std::optional<bool> answer;
  if (egl.make_current(display.handle(), pbuffer.handle, pbuffer.handle, context) == EGL_TRUE)
    answer = question();
  egl.make_current(display.handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  egl.destroy_context(display.handle(), context);
  return answer;
}

// Mesa can be built with no GLES, and ANGLE has no desktop GL.
bool ask_in_any_context(const EglDisplay& display, const Pbuffer& pbuffer,
                        const std::function<bool()>& question) {
  const std::optional<bool> answer = ask_in_context(display, pbuffer, format::Api::kGl, question);
  return answer ? *answer
                : ask_in_context(display, pbuffer, format::Api::kGles, question).value_or(false);
}

bool keeps_what_is_drawn(const format::FunctionTable& gl) {
  GLubyte pixel[4] = {};
  gl.glClearColor(0, 1, 0, 1);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  gl.glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
  return pixel[1] == 255;
}

bool can_encode_srgb(const format::FunctionTable& gl) {
  GLint encoding = GL_NONE;
  for (const GLenum buffer : {GL_FRONT_LEFT, GL_BACK_LEFT}) {
    gl.glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, buffer,
                                             GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, &encoding);
  }
  return encoding == GL_SRGB;
}

Pbuffer create_untried(const EglDisplay& display, const format::Drawable& drawable) {
  const EglDisplay::Choice choice = display.choose_config(drawable.format);
  const auto create = [&](bool is_srgb) {
    const EGLint attributes[] = {EGL_WIDTH,
                                 std::max(drawable.width, 1),
                                 EGL_HEIGHT,
                                 std::max(drawable.height, 1),
                                 is_srgb ? EGL_GL_COLORSPACE : EGL_NONE,
                                 EGL_GL_COLORSPACE_SRGB,
                                 EGL_NONE};
    return display.egl().create_pbuffer_surface(display.handle(), choice.config, attributes);
  };
  Pbuffer pbuffer{create(drawable.format.srgb), drawable, choice.lacks, choice.samples};
  // Mesa 26 refuses every request for sRGB.
  if (pbuffer.handle == EGL_NO_SURFACE && drawable.format.srgb) {
    pbuffer.handle = create(false);
    pbuffer.has_srgb_in_gles = false;
  }
  if (pbuffer.handle == EGL_NO_SURFACE) {
    throw Error(display.failure(
        fmt::format("the driver cannot create a {}x{} surface", drawable.width, drawable.height)));
  }
  return pbuffer;
}

}  // namespace

Pbuffer create_pbuffer(const EglDisplay& display, const format::FunctionTable& gl,
                       const format::Drawable& drawable) {
  Pbuffer pbuffer = create_untried(display, drawable);
  // A new surface holds whatever its memory did, and two replays of a trace should not differ.
  const auto try_and_blank = [&] {
    // GLES reads floats only as floats.
    const bool works = keeps_what_is_drawn(gl) || drawable.format.floating_point;
    gl.glClearColor(0, 0, 0, 0);
    gl.glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl.glFinish();
    return works;
  };
  if (ask_in_any_context(display, pbuffer, try_and_blank)) {
    if (!pbuffer.has_srgb_in_gles) {
      pbuffer.has_srgb_in_gl = ask_in_context(display, pbuffer, format::Api::kGl, [&] {
                                 return can_encode_srgb(gl);
                               }).value_or(false);
    }
  } else if (drawable.format.samples > 1) {
    display.egl().destroy_surface(display.handle(), pbuffer.handle);
    format::Drawable plain = drawable;
    plain.format.samples = 0;
    pbuffer = create_pbuffer(display, gl, plain);
    pbuffer.lacks = "multisampling";
  } else {
    pbuffer.lacks = "this pixel format, in which the driver loses what is drawn";
  }
  return pbuffer;
}

std::string ask_renderer(const EglDisplay& display) {
  const auto get_string =
      reinterpret_cast<const char* (*)(GLenum)>(display.egl().get_proc_address("glGetString"));
  const Pbuffer pbuffer = create_untried(display, {});
  std::string renderer = "an unnamed driver";
  ask_in_any_context(display, pbuffer, [&] {
    if (const char* text = get_string(GL_RENDERER)) renderer = text;
    return true;
  });
  display.egl().destroy_surface(display.handle(), pbuffer.handle);
  return renderer;
}

}  // namespace glreel::native
