#pragma once

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/records.h"
#include "replayer/native/library.h"

namespace glreel::native {

struct Egl {
  Library library{"libEGL.so.1"};
  PFNEGLGETPROCADDRESSPROC get_proc_address = library["eglGetProcAddress"];
  PFNEGLGETERRORPROC get_error = library["eglGetError"];
  PFNEGLQUERYSTRINGPROC query_string = library["eglQueryString"];
  PFNEGLGETDISPLAYPROC get_display = library["eglGetDisplay"];
  PFNEGLINITIALIZEPROC initialize = library["eglInitialize"];
  PFNEGLGETCONFIGSPROC get_configs = library["eglGetConfigs"];
  PFNEGLGETCONFIGATTRIBPROC get_config_attrib = library["eglGetConfigAttrib"];
  PFNEGLBINDAPIPROC bind_api = library["eglBindAPI"];
  PFNEGLCREATECONTEXTPROC create_context = library["eglCreateContext"];
  PFNEGLDESTROYCONTEXTPROC destroy_context = library["eglDestroyContext"];
  PFNEGLCREATEPBUFFERSURFACEPROC create_pbuffer_surface = library["eglCreatePbufferSurface"];
  PFNEGLDESTROYSURFACEPROC destroy_surface = library["eglDestroySurface"];
  PFNEGLMAKECURRENTPROC make_current = library["eglMakeCurrent"];
};

// An EGL display that needs no window system. Displays are shared within a process, so it is never
// terminated.
class EglDisplay {
 public:
  // Throws Error when there is no usable driver. `device` counts EGL's devices from 0; without one,
  // the driver chooses.
  explicit EglDisplay(std::optional<std::size_t> device = {});
  static std::size_t device_count();

  const Egl& egl() const { return egl_; }
  EGLDisplay handle() const { return display_; }
  bool has_extension(std::string_view name) const;

  // The pbuffer configuration nearest to `format`. `lacks` names what it falls short in, if any.
  struct Choice {
    EGLConfig config = nullptr;
    int samples = 0;
    std::string lacks;
  };
  Choice choose_config(const format::PixelFormat& format) const;

  // "what (EGL error 0x3009)"
  std::string failure(const std::string& what) const;

 private:
  bool try_display(EGLDisplay display);
  int attribute(EGLConfig config, EGLint name) const;

  Egl egl_;
  EGLDisplay display_ = EGL_NO_DISPLAY;
};

}  // namespace glreel::native
