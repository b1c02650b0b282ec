#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <wayland-client.h>
#include <wayland-egl.h>

#include <memory>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/loaders/loader.h"

#include <X11/Xlib.h>

namespace glreel::apps {
namespace {

class Egl {
 public:
  Egl(EGLenum platform, void* native, EGLint surface_type, EGLenum api = EGL_OPENGL_ES_API) {
    LOAD(eglBindAPI)(api);
    display_ = LOAD(eglGetPlatformDisplay)(platform, native, nullptr);
    require(LOAD(eglInitialize)(display_, nullptr, nullptr) == EGL_TRUE, "eglInitialize");
    const EGLint wanted[] = {EGL_SURFACE_TYPE, surface_type, EGL_RENDERABLE_TYPE,
                             EGL_OPENGL_ES2_BIT, EGL_NONE};
    EGLConfig configs[256];
    EGLint count = 0;
    LOAD(eglChooseConfig)(display_, wanted, configs, 256, &count);
    for (EGLint i = 0, red = 0; i < count && red != 8; ++i) {
      config_ = configs[i];
      LOAD(eglGetConfigAttrib)(display_, config_, EGL_RED_SIZE, &red);
    }
    const EGLint version[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE};
    context_ = LOAD(eglCreateContext)(display_, config_, EGL_NO_CONTEXT, version);
  }
  ~Egl() {
    LOAD(eglTerminate)(display_);
    LOAD(eglReleaseThread)();
  }
  Egl(const Egl&) = delete;
  Egl& operator=(const Egl&) = delete;

  void use_window(void* window) {
    use(LOAD(eglCreatePlatformWindowSurface)(display_, config_, window, nullptr));
    LOAD(eglSwapInterval)(display_, 0);
  }
  void use_pbuffer(int width, int height) {
    const EGLint size[] = {EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE};
    use(LOAD(eglCreatePbufferSurface)(display_, config_, size));
  }
  void use(EGLSurface surface) {
    surface_ = surface;
    LOAD(eglMakeCurrent)(display_, surface, surface, context_);
    require(LOAD(eglGetError)() == EGL_SUCCESS, "eglMakeCurrent");
  }
  void frame(int width, int height) {
    draw_loaded_frame(gl, width, height);
    LOAD(eglSwapBuffers)(display_, surface_);
    require(LOAD(eglGetError)() == EGL_SUCCESS, "eglSwapBuffers");
  }

  const Lookup lookup = from_library("libEGL.so.1");
  const Lookup gl = from_library("libGLESv2.so.2");

 private:
  EGLDisplay display_ = EGL_NO_DISPLAY;
  EGLConfig config_ = nullptr;
  EGLContext context_ = EGL_NO_CONTEXT;
  EGLSurface surface_ = EGL_NO_SURFACE;
};

std::unique_ptr<Egl> egl_window(Display* display, Window& window) {
  require(display != nullptr, "opening the display");
  window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 64, 48, 0, 0, 0);
  auto egl = std::make_unique<Egl>(EGL_PLATFORM_X11_KHR, display, EGL_WINDOW_BIT);
  egl->use_window(&window);
  return egl;
}

void egl_on_x11() {
  Display* display = XOpenDisplay(nullptr);
  Window window = None;
  const std::unique_ptr<Egl> egl = egl_window(display, window);
  egl->frame(64, 48);
  XResizeWindow(display, window, 40, 70);
  XSync(display, False);
  egl->frame(40, 70);
}

// An unswapped frame is left, and the context outlives the driver's own exit handlers.
void egl_ended_at_exit() {
  static std::unique_ptr<Egl> egl;
  Window window = None;
  egl = egl_window(XOpenDisplay(nullptr), window);
  draw_loaded_frame(egl->gl, 64, 48);
}

// A surface needs no role in a shell to be drawn on.
void egl_on_wayland() {
  wl_display* display = wl_display_connect(nullptr);
  require(display != nullptr, "connecting to the compositor");
  static const wl_registry_listener kListener = {
      [](void* found, wl_registry* registry, uint32_t id, const char* interface, uint32_t) {
        if (std::string_view(interface) != "wl_compositor") return;
        *static_cast<void**>(found) = wl_registry_bind(registry, id, &wl_compositor_interface, 1);
      },
      [](void*, wl_registry*, uint32_t) {}};
  void* compositor = nullptr;
  wl_registry_add_listener(wl_display_get_registry(display), &kListener, &compositor);
  wl_display_roundtrip(display);
  wl_surface* surface = wl_compositor_create_surface(static_cast<wl_compositor*>(compositor));
  wl_egl_window* window = wl_egl_window_create(surface, 64, 48);
  Egl egl(EGL_PLATFORM_WAYLAND_KHR, display, EGL_WINDOW_BIT);
  egl.use_window(window);
  egl.frame(64, 48);
  wl_egl_window_resize(window, 40, 70, 0, 0);
  egl.frame(40, 70);
}

}  // namespace

bool run_with_egl(std::string_view way) {
  if (way == "egl-x11") {
    egl_on_x11();
  } else if (way == "egl-ended-at-exit") {
    egl_ended_at_exit();
  } else if (way == "egl-wayland") {
    egl_on_wayland();
  } else if (way == "egl-pbuffer" || way == "egl-pbuffer-gl") {
    const EGLenum api = way == "egl-pbuffer" ? EGL_OPENGL_ES_API : EGL_OPENGL_API;
    Egl egl(EGL_PLATFORM_SURFACELESS_MESA, nullptr, EGL_PBUFFER_BIT, api);
    egl.use_pbuffer(50, 60);
    egl.frame(50, 60);
    draw_loaded_frame(egl.gl, 50, 60);
  } else if (way == "egl-no-surface") {
    Egl egl(EGL_PLATFORM_SURFACELESS_MESA, nullptr, EGL_PBUFFER_BIT);
    egl.use(EGL_NO_SURFACE);
    draw_offscreen_frame(egl.gl);
  } else {
    return false;
  }
  return true;
}

}  // namespace glreel::apps
