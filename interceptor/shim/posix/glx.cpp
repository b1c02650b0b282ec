// The GLX hooks. Those that the trace has no use for are not hooked at all.

#include "interceptor/shim/fact.h"
#include "interceptor/shim/posix/window_hooks.h"
#include "interceptor/shim/posix/x11.h"
#include "interceptor/shim/visible_features.h"
#include "interceptor/shim/window_system.h"

// After the others: Xlib defines common words as macros.
#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>

using namespace glreel::shim;
using namespace glreel::shim::posix;
namespace format = glreel::format;

namespace {

Native glx_native(Display* display, GLXContext context) {
  return {display, reinterpret_cast<std::uintptr_t>(context)};
}

// `ask` gives the value of an attribute, or 0.
template <typename Ask>
format::PixelFormat glx_format(Ask ask) {
  constexpr int kFloatBits = GLX_RGBA_FLOAT_BIT_ARB | GLX_RGBA_UNSIGNED_FLOAT_BIT_EXT;
  return {.red_bits = ask(GLX_RED_SIZE),
          .green_bits = ask(GLX_GREEN_SIZE),
          .blue_bits = ask(GLX_BLUE_SIZE),
          .alpha_bits = ask(GLX_ALPHA_SIZE),
          .depth_bits = ask(GLX_DEPTH_SIZE),
          .stencil_bits = ask(GLX_STENCIL_SIZE),
          .accum_bits = ask(GLX_ACCUM_RED_SIZE),
          .samples = ask(GLX_SAMPLES),
          .double_buffered = ask(GLX_DOUBLEBUFFER) != 0,
          .srgb = ask(GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB) > 0,
          .floating_point = (ask(GLX_RENDER_TYPE) & kFloatBits) != 0};
}

format::PixelFormat glx_format(Display* display, GLXFBConfig config) {
  if (config == nullptr) return {};
  return glx_format([&](int name) {
    int value = 0;
    return GLREEL_DRIVER(glXGetFBConfigAttrib)(display, config, name, &value) == 0 ? value : 0;
  });
}

format::PixelFormat glx_format(Display* display, XVisualInfo* visual) {
  return glx_format([&](int name) {
    int value = 0;
    return GLREEL_DRIVER(glXGetConfig)(display, visual, name, &value) == 0 ? value : 0;
  });
}

std::optional<Extent> measure_glx(const Surface& surface) {
  auto* display = static_cast<Display*>(surface.native.display);
  if (surface.traits.window != 0 && can_measure_windows()) {
    return measure_window(display, surface.traits.window);
  }
  // A pbuffer keeps its size.
  if (surface.traits.window == 0 && surface.id != 0) return surface.extent;
  unsigned width = 0;
  unsigned height = 0;
  GLREEL_DRIVER(glXQueryDrawable)(display, surface.native.handle, GLX_WIDTH, &width);
  GLREEL_DRIVER(glXQueryDrawable)(display, surface.native.handle, GLX_HEIGHT, &height);
  return Extent{static_cast<int>(width), static_cast<int>(height)};
}

bool bind_glx(Native context, Native draw, Native read) {
  return GLREEL_DRIVER(glXMakeContextCurrent)(static_cast<Display*>(draw.display), draw.handle,
                                              read.handle,
                                              reinterpret_cast<GLXContext>(context.handle)) != 0;
}

constexpr WindowSystem kGlx{measure_glx, bind_glx};

// `config` is a GLXFBConfig or a visual.
template <typename Config>
GLXContext note_glx_context(const BusyScope& busy, GLXContext context, Display* display,
                            Config config, GLXContext share, const int* attributes = nullptr) {
  if (busy.is_nested() || context == nullptr) return context;
  watch_display(display);
  format::ContextCreated created = requested_context(attributes);
  created.format = glx_format(display, config);
  context_created(glx_native(display, context), glx_native(display, share), created);
  return context;
}

template <typename Config>
XID note_glx_drawable(const BusyScope& busy, XID drawable, Display* display, Config config,
                      XID window) {
  if (busy.is_nested() || drawable == None) return drawable;
  watch_display(display);
  surface_created(kGlx, {display, drawable}, {glx_format(display, config), window, true});
  return drawable;
}

template <typename Forward>
Bool make_glx_current(const BusyScope& busy, Display* display, XID draw, XID read,
                      GLXContext context, Forward forward) {
  if (busy.is_nested()) return forward();
  if (context == nullptr) releasing_context(kGlx);
  if (forward() == False) return False;
  if (context != nullptr) watch_display(display);
  made_current(kGlx, glx_native(display, context), {display, draw}, {display, read});
  return True;
}

// For a name of EGL's, libglvnd gives a stub that must not be taken for the function.
__GLXextFuncPtr wrap_glx_address(const BusyScope& busy, const GLubyte* name, __GLXextFuncPtr real) {
  if (busy.is_nested() || name == nullptr || name[0] == 'e') return real;
  return wrap_proc_address(reinterpret_cast<const char*>(name), real);
}

void note_glx_uncaptured(const BusyScope& busy, const char* name, const char* reason) {
  if (!busy.is_nested()) record_uncaptured(name, reason);
}

}  // namespace

GLREEL_EXPORT __GLXextFuncPtr glXGetProcAddress(const GLubyte* name) {
  const BusyScope busy;
  const __GLXextFuncPtr real = GLREEL_NEXT(glXGetProcAddress)(name);
  return wrap_glx_address(busy, name, real);
}

GLREEL_EXPORT __GLXextFuncPtr glXGetProcAddressARB(const GLubyte* name) {
  const BusyScope busy;
  const __GLXextFuncPtr real = GLREEL_NEXT(glXGetProcAddressARB)(name);
  return wrap_glx_address(busy, name, real);
}

GLREEL_EXPORT GLXContext glXCreateContext(Display* display, XVisualInfo* visual, GLXContext share,
                                          Bool direct) {
  const BusyScope busy;
  GLXContext context = GLREEL_NEXT(glXCreateContext)(display, visual, share, direct);
  return note_glx_context(busy, context, display, visual, share);
}

GLREEL_EXPORT GLXContext glXCreateNewContext(Display* display, GLXFBConfig config, int type,
                                             GLXContext share, Bool direct) {
  const BusyScope busy;
  GLXContext context = GLREEL_NEXT(glXCreateNewContext)(display, config, type, share, direct);
  return note_glx_context(busy, context, display, config, share);
}

GLREEL_EXPORT GLXContext glXCreateContextWithConfigSGIX(Display* display, GLXFBConfigSGIX config,
                                                        int type, GLXContext share, Bool direct) {
  const BusyScope busy;
  GLXContext context =
      GLREEL_NEXT(glXCreateContextWithConfigSGIX)(display, config, type, share, direct);
  return note_glx_context(busy, context, display, config, share);
}

GLREEL_EXPORT GLXContext glXCreateContextAttribsARB(Display* display, GLXFBConfig config,
                                                    GLXContext share, Bool direct,
                                                    const int* attributes) {
  const BusyScope busy;
  Vector<int> refused;
  if (!busy.is_nested() && is_over_version_cap(requested_context(attributes))) {
    ask_for_impossible_version(attributes, None, GLX_CONTEXT_MAJOR_VERSION_ARB, refused);
    attributes = refused.begin();
  }
  GLXContext context =
      GLREEL_NEXT(glXCreateContextAttribsARB)(display, config, share, direct, attributes);
  return note_glx_context(busy, context, display, config, share, attributes);
}

GLREEL_EXPORT void glXDestroyContext(Display* display, GLXContext context) {
  const BusyScope busy;
  if (!busy.is_nested()) destroying_context(glx_native(display, context));
  GLREEL_NEXT(glXDestroyContext)(display, context);
}

GLREEL_EXPORT GLXWindow glXCreateWindow(Display* display, GLXFBConfig config, Window window,
                                        const int* attributes) {
  const BusyScope busy;
  const XID drawable = GLREEL_NEXT(glXCreateWindow)(display, config, window, attributes);
  return note_glx_drawable(busy, drawable, display, config, window);
}

GLREEL_EXPORT GLXPixmap glXCreatePixmap(Display* display, GLXFBConfig config, Pixmap pixmap,
                                        const int* attributes) {
  const BusyScope busy;
  const XID drawable = GLREEL_NEXT(glXCreatePixmap)(display, config, pixmap, attributes);
  return note_glx_drawable(busy, drawable, display, config, pixmap);
}

GLREEL_EXPORT GLXPixmap glXCreateGLXPixmap(Display* display, XVisualInfo* visual, Pixmap pixmap) {
  const BusyScope busy;
  const XID drawable = GLREEL_NEXT(glXCreateGLXPixmap)(display, visual, pixmap);
  return note_glx_drawable(busy, drawable, display, visual, pixmap);
}

GLREEL_EXPORT GLXPbuffer glXCreatePbuffer(Display* display, GLXFBConfig config,
                                          const int* attributes) {
  const BusyScope busy;
  const XID drawable = GLREEL_NEXT(glXCreatePbuffer)(display, config, attributes);
  return note_glx_drawable(busy, drawable, display, config, None);
}

GLREEL_EXPORT GLXPbufferSGIX glXCreateGLXPbufferSGIX(Display* display, GLXFBConfigSGIX config,
                                                     unsigned width, unsigned height,
                                                     int* attributes) {
  const BusyScope busy;
  const XID drawable =
      GLREEL_NEXT(glXCreateGLXPbufferSGIX)(display, config, width, height, attributes);
  return note_glx_drawable(busy, drawable, display, config, None);
}

#define GLREEL_DESTROYS_DRAWABLE(name)                              \
  GLREEL_EXPORT void name(Display* display, XID drawable) {         \
    const BusyScope busy;                                           \
    if (!busy.is_nested()) destroying_surface({display, drawable}); \
    GLREEL_NEXT(name)(display, drawable);                           \
  }

GLREEL_DESTROYS_DRAWABLE(glXDestroyWindow)
GLREEL_DESTROYS_DRAWABLE(glXDestroyPixmap)
GLREEL_DESTROYS_DRAWABLE(glXDestroyGLXPixmap)
GLREEL_DESTROYS_DRAWABLE(glXDestroyPbuffer)
GLREEL_DESTROYS_DRAWABLE(glXDestroyGLXPbufferSGIX)

GLREEL_EXPORT Bool glXMakeCurrent(Display* display, GLXDrawable drawable, GLXContext context) {
  const BusyScope busy;
  return make_glx_current(busy, display, drawable, drawable, context,
                          [&] { return GLREEL_NEXT(glXMakeCurrent)(display, drawable, context); });
}

GLREEL_EXPORT Bool glXMakeContextCurrent(Display* display, GLXDrawable draw, GLXDrawable read,
                                         GLXContext context) {
  const BusyScope busy;
  return make_glx_current(busy, display, draw, read, context, [&] {
    return GLREEL_NEXT(glXMakeContextCurrent)(display, draw, read, context);
  });
}

GLREEL_EXPORT Bool glXMakeCurrentReadSGI(Display* display, GLXDrawable draw, GLXDrawable read,
                                         GLXContext context) {
  const BusyScope busy;
  return make_glx_current(busy, display, draw, read, context, [&] {
    return GLREEL_NEXT(glXMakeCurrentReadSGI)(display, draw, read, context);
  });
}

GLREEL_EXPORT void glXSwapBuffers(Display* display, GLXDrawable drawable) {
  const BusyScope busy;
  const Swapping swapping(busy, {display, drawable});
  GLREEL_NEXT(glXSwapBuffers)(display, drawable);
}

GLREEL_EXPORT int64_t glXSwapBuffersMscOML(Display* display, GLXDrawable drawable, int64_t target,
                                           int64_t divisor, int64_t remainder) {
  const BusyScope busy;
  const Swapping swapping(busy, {display, drawable});
  return GLREEL_NEXT(glXSwapBuffersMscOML)(display, drawable, target, divisor, remainder);
}

// Compositors present in this way. The back buffer is the frame, as at a swap.
GLREEL_EXPORT void glXCopySubBufferMESA(Display* display, GLXDrawable drawable, int x, int y,
                                        int width, int height) {
  const BusyScope busy;
  const Swapping swapping(busy, {display, drawable});
  GLREEL_NEXT(glXCopySubBufferMESA)(display, drawable, x, y, width, height);
}

GLREEL_EXPORT void glXUseXFont(Font font, int first, int count, int list) {
  const BusyScope busy;
  GLREEL_NEXT(glXUseXFont)(font, first, count, list);
  Display* display = busy.is_nested() ? nullptr : GLREEL_DRIVER(glXGetCurrentDisplay)();
  if (display != nullptr) record_font_lists(display, font, first, count, list);
}

GLREEL_EXPORT void glXBindTexImageEXT(Display* display, GLXDrawable drawable, int buffer,
                                      const int* attributes) {
  const BusyScope busy;
  note_glx_uncaptured(busy, "glXBindTexImageEXT", "the texture's pixels come from outside GL");
  GLREEL_NEXT(glXBindTexImageEXT)(display, drawable, buffer, attributes);
}

GLREEL_EXPORT void glXCopyContext(Display* display, GLXContext from, GLXContext to,
                                  unsigned long mask) {
  const BusyScope busy;
  note_glx_uncaptured(busy, "glXCopyContext", "the state that it copied will be missing");
  GLREEL_NEXT(glXCopyContext)(display, from, to, mask);
}

GLREEL_EXPORT void glXWaitGL() {
  const BusyScope busy;
  if (!busy.is_nested()) waiting_for_context();
  GLREEL_NEXT(glXWaitGL)();
}

GLREEL_EXPORT const char* glXQueryExtensionsString(Display* display, int screen) {
  const BusyScope busy;
  const char* list = GLREEL_NEXT(glXQueryExtensionsString)(display, screen);
  return busy.is_nested() ? list : visible_extensions(list);
}

GLREEL_EXPORT const char* glXGetClientString(Display* display, int name) {
  const BusyScope busy;
  const char* text = GLREEL_NEXT(glXGetClientString)(display, name);
  return busy.is_nested() || name != GLX_EXTENSIONS ? text : visible_extensions(text);
}

GLREEL_EXPORT const char* glXQueryServerString(Display* display, int screen, int name) {
  const BusyScope busy;
  const char* text = GLREEL_NEXT(glXQueryServerString)(display, screen, name);
  return busy.is_nested() || name != GLX_EXTENSIONS ? text : visible_extensions(text);
}

std::span<const Wrapped> glreel::shim::posix::glx_hooks() {
  static const Wrapped kHooks[] = {
      GLREEL_HOOK(glXGetProcAddress),
      GLREEL_HOOK(glXGetProcAddressARB),
      GLREEL_HOOK(glXCreateContext),
      GLREEL_HOOK(glXCreateContextWithConfigSGIX),
      GLREEL_HOOK(glXCreateNewContext),
      GLREEL_HOOK(glXCreateContextAttribsARB),
      GLREEL_HOOK(glXDestroyContext),
      GLREEL_HOOK(glXCreateWindow),
      GLREEL_HOOK(glXCreatePixmap),
      GLREEL_HOOK(glXCreateGLXPixmap),
      GLREEL_HOOK(glXCreatePbuffer),
      GLREEL_HOOK(glXCreateGLXPbufferSGIX),
      GLREEL_HOOK(glXDestroyWindow),
      GLREEL_HOOK(glXDestroyPixmap),
      GLREEL_HOOK(glXDestroyGLXPixmap),
      GLREEL_HOOK(glXDestroyPbuffer),
      GLREEL_HOOK(glXDestroyGLXPbufferSGIX),
      GLREEL_HOOK(glXMakeCurrent),
      GLREEL_HOOK(glXMakeContextCurrent),
      GLREEL_HOOK(glXMakeCurrentReadSGI),
      GLREEL_HOOK(glXSwapBuffers),
      GLREEL_HOOK(glXSwapBuffersMscOML),
      GLREEL_HOOK(glXCopySubBufferMESA),
      GLREEL_HOOK(glXUseXFont),
      GLREEL_HOOK(glXBindTexImageEXT),
      GLREEL_HOOK(glXCopyContext),
      GLREEL_HOOK(glXWaitGL),
      GLREEL_HOOK(glXQueryExtensionsString),
      GLREEL_HOOK(glXGetClientString),
      GLREEL_HOOK(glXQueryServerString),
  };
  return kHooks;
}
