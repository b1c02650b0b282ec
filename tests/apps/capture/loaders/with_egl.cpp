#define EGL_EGLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
// After gl3.h, which it needs.
#include <GLES2/gl2ext.h>
#include <wayland-client.h>
#include <wayland-egl.h>

#include <cstring>
#include <memory>
#include <string>
#include <thread>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/loaders/loader.h"

#include <X11/Xlib.h>

namespace glreel::apps {
namespace {

Lookup through_egl_loader(const Lookup& lookup) {
  return [get = LOAD(eglGetProcAddress)](const char* name) {
    return reinterpret_cast<void*>(get(name));
  };
}

struct Library {
  Lookup egl = from_library("libEGL.so.1");
  Lookup gl = from_library("libGLESv2.so.2");
  const EGLAttrib* display_attributes = nullptr;
};

class Egl {
 public:
  Egl(EGLenum platform, void* native, EGLint surface_type, EGLenum api = EGL_OPENGL_ES_API,
      const Library& library = {})
      : lookup(library.egl), gl(library.gl) {
    LOAD(eglBindAPI)(api);
    display_ = LOAD(eglGetPlatformDisplay)(platform, native, library.display_attributes);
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
    swap();
  }
  void present(int width, int height) {
    save_loaded_frame(gl, width, height);
    swap();
  }
  void swap() {
    LOAD(eglSwapBuffers)(display_, surface_);
    require(LOAD(eglGetError)() == EGL_SUCCESS, "eglSwapBuffers");
  }

  EGLDisplay display() const { return display_; }

  const Lookup lookup;
  const Lookup gl;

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

// ANGLE draws a frame between two of the system's. `folder` has its libraries.
void egl_of_angle(const std::string& folder, bool on_system_gl) {
  // EGL_ANGLE_platform_angle: its type is OpenGL, or else Vulkan on the SwiftShader device.
  constexpr EGLenum kPlatform = 0x3202;
  const EGLAttrib on_gl[] = {0x3203, 0x320d, EGL_NONE};
  const EGLAttrib on_vulkan[] = {0x3203, 0x3450, 0x3209, 0x3487, EGL_NONE};
  const auto draw = [](EGLenum platform, const Library& library, const char* renderer) {
    Egl egl(platform, nullptr, EGL_PBUFFER_BIT, EGL_OPENGL_ES_API, library);
    egl.use_pbuffer(50, 60);
    const Lookup& lookup = egl.gl;
    const std::string name = reinterpret_cast<const char*>(LOAD(glGetString)(GL_RENDERER));
    require(name.starts_with(renderer), renderer);
    egl.frame(50, 60);
  };
  const Lookup angle_gl = from_library((folder + "/libGLESv2.so").c_str());
  angle_gl("glClear");
  const Lookup angle = from_library((folder + "/libEGL.so").c_str());
  draw(EGL_PLATFORM_SURFACELESS_MESA, {}, "llvmpipe");
  draw(kPlatform,
       on_system_gl ? Library{angle, angle_gl, on_gl}
                    : Library{through_egl_loader(angle), through_egl_loader(angle), on_vulkan},
       "ANGLE");
  draw(EGL_PLATFORM_SURFACELESS_MESA, {}, "llvmpipe");
}

// Draws the triangle at the start of the bound buffer, with the program of draw_loaded_frame().
void draw_from_buffer(Egl& egl) {
  const Lookup& lookup = egl.gl;
  LOAD(glVertexAttribPointer)(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  LOAD(glClear)(GL_COLOR_BUFFER_BIT);
  LOAD(glDrawArrays)(GL_TRIANGLES, 0, 3);
  egl.present(50, 60);
}

// GLES 2.0 can map a buffer only for writing, and has no way to read it.
void egl_write_only_map(Egl& egl) {
  const Lookup lookup = through_egl_loader(egl.lookup);
  const GLfloat corners[] = {-1, -1, 1, -1, 0, 1};
  LOAD(glBindBuffer)(GL_ARRAY_BUFFER, 100);
  LOAD(glBufferData)(GL_ARRAY_BUFFER, sizeof corners, corners, GL_DYNAMIC_DRAW);
  for (const GLfloat value : {0.5F, 0.0F}) {
    LOAD(glBufferSubData)(GL_ARRAY_BUFFER, 0, sizeof value, &value);
    static_cast<GLfloat*>(LOAD(glMapBufferOES)(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES))[5] = value;
    LOAD(glUnmapBufferOES)(GL_ARRAY_BUFFER);
    draw_from_buffer(egl);
  }
}

// GL wipes a mapped triangle out. A thread with no context waits for that through an EGL fence, and
// writes the same triangle again.
void egl_fence(Egl& egl) {
  const Lookup lookup = through_egl_loader(egl.lookup);
  constexpr GLbitfield kAccess =
      GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT_EXT | GL_MAP_COHERENT_BIT_EXT;
  const GLfloat corners[] = {-1, -1, 1, -1, 0.5F, 1};
  const GLfloat zeros[std::size(corners)] = {};
  LOAD(glBindBuffer)(GL_COPY_READ_BUFFER, 101);
  LOAD(glBufferData)(GL_COPY_READ_BUFFER, sizeof zeros, zeros, GL_STATIC_DRAW);
  LOAD(glBindBuffer)(GL_ARRAY_BUFFER, 100);
  LOAD(glBufferStorageEXT)(GL_ARRAY_BUFFER, sizeof corners, corners, kAccess);
  void* map = LOAD(glMapBufferRange)(GL_ARRAY_BUFFER, 0, sizeof corners, kAccess);
  for (int frame = 0; frame < 2; ++frame) {
    LOAD(glCopyBufferSubData)(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, 0, 0, sizeof zeros);
    EGLSync fence = LOAD(eglCreateSyncKHR)(egl.display(), EGL_SYNC_FENCE_KHR, nullptr);
    LOAD(glFlush)();
    std::thread([&] {
      LOAD(eglClientWaitSyncKHR)(egl.display(), fence, 0, EGL_FOREVER);
      std::memcpy(map, corners, sizeof corners);
    }).join();
    draw_from_buffer(egl);
  }
}

}  // namespace

bool run_with_egl(std::string_view way, const char* library) {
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
  } else if (way == "angle-vulkan" || way == "angle-gl") {
    egl_of_angle(library, way == "angle-gl");
  } else if (way == "egl-write-only-map" || way == "egl-fence") {
    Egl egl(EGL_PLATFORM_SURFACELESS_MESA, nullptr, EGL_PBUFFER_BIT);
    egl.use_pbuffer(50, 60);
    egl.frame(50, 60);
    way == "egl-fence" ? egl_fence(egl) : egl_write_only_map(egl);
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
