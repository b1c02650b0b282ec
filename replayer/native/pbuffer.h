#pragma once

#include <string>

#include "format/function_table.h"
#include "replayer/native/egl_display.h"

namespace glreel::native {

// A pbuffer that stands in for a recorded drawable.
struct Pbuffer {
  EGLSurface handle = EGL_NO_SURFACE;
  format::Drawable drawable;
  std::string lacks;  // What it falls short in, if anything.
  int samples = 0;
  // Of a drawable with sRGB. Mesa gives desktop GL that on any pbuffer, and GLES only on request.
  bool has_srgb_in_gl = true;
  bool has_srgb_in_gles = true;
};

// It is black, and has been seen to work. Leaves no context current. Throws Error.
Pbuffer create_pbuffer(const EglDisplay& display, const format::FunctionTable& gl,
                       const format::Drawable& drawable);

// As GL_RENDERER gives it. Leaves no context current.
std::string ask_renderer(const EglDisplay& display);

}  // namespace glreel::native
