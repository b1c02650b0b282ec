#include <dlfcn.h>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/loaders/loader.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

void draw_in_glx_window(const Lookup& lookup, const Lookup& gl) {
  Display* display = XOpenDisplay(nullptr);
  require(display != nullptr, "opening the display");
  int attributes[] = {GLX_RGBA, GLX_DOUBLEBUFFER, None};
  XVisualInfo* visual = LOAD(glXChooseVisual)(display, DefaultScreen(display), attributes);
  const Window root = DefaultRootWindow(display);
  XSetWindowAttributes settings{};
  settings.colormap = XCreateColormap(display, root, visual->visual, AllocNone);
  const Window window = XCreateWindow(display, root, 0, 0, 64, 48, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &settings);
  GLXContext context = LOAD(glXCreateContext)(display, visual, nullptr, True);
  LOAD(glXMakeCurrent)(display, window, context);
  for (int frame = 0; frame < 2; ++frame) {
    draw_loaded_frame(gl, 64, 48);
    LOAD(glXSwapBuffers)(display, window);
  }
  LOAD(glXMakeCurrent)(display, None, nullptr);
  LOAD(glXDestroyContext)(display, context);
  XCloseDisplay(display);
}

Lookup through_glx_loader(const Lookup& lookup) {
  return [get = LOAD(glXGetProcAddressARB)](const char* name) {
    return reinterpret_cast<void*>(get(reinterpret_cast<const GLubyte*>(name)));
  };
}

}  // namespace

bool run_with_glx(std::string_view way) {
  if (way == "libGL") {
    draw_in_glx_window(from_library("libGL.so.1"), from_library("libGL.so.1"));
  } else if (way == "libGLX+libOpenGL") {
    draw_in_glx_window(from_library("libGLX.so.0"), from_library("libOpenGL.so.0"));
  } else if (way == "GLX-beside-EGL") {
    // As in Qt 6: there is no libGL, and libEGL's loader has a stub for any name.
    from_library("libEGL.so.1");
    const Lookup lookup = from_library("libGLX.so.0");
    const Lookup through_it = through_glx_loader(lookup);
    Display* display = XOpenDisplay(nullptr);
    int count = 0;
    GLXFBConfig config = LOAD(glXGetFBConfigs)(display, DefaultScreen(display), &count)[0];
    const auto create = reinterpret_cast<PFNGLXCREATECONTEXTATTRIBSARBPROC>(
        through_it("glXCreateContextAttribsARB"));
    require(create(display, config, nullptr, True, nullptr) != nullptr, "making a context");
    draw_in_glx_window(through_it, through_it);
  } else if (way == "GetProcAddress") {
    const Lookup through_it = through_glx_loader(from_library("libGL.so.1"));
    draw_in_glx_window(through_it, through_it);
  } else if (way == "global-scope") {
    // Loaders choose between GLX and EGL by such tests.
    require(dlsym(RTLD_DEFAULT, "glXSwapBuffers") == nullptr && dlerror() != nullptr, "no GLX yet");
    dlopen("libGL.so.1", RTLD_NOW | RTLD_GLOBAL);
    require(dlsym(dlopen(nullptr, RTLD_NOW), "eglSwapBuffers") == nullptr, "finding no EGL");
    const Lookup global = [](const char* name) { return dlsym(RTLD_DEFAULT, name); };
    draw_in_glx_window(global, global);
  } else if (way == "reloaded") {
    for (int round = 0; round < 2; ++round) {
      void* library = dlopen("libGL.so.1", RTLD_NOW);
      const Lookup in_it = [library](const char* name) { return dlsym(library, name); };
      draw_in_glx_window(in_it, in_it);
      dlclose(library);
    }
  } else {
    return false;
  }
  return true;
}

}  // namespace glreel::apps
