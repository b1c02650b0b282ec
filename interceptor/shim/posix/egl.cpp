// The EGL hooks. They are the same on X11, on Wayland and with no window system.

#define EGL_EGLEXT_PROTOTYPES
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "interceptor/shim/fact.h"
#include "interceptor/shim/posix/window_hooks.h"
#include "interceptor/shim/window_system.h"

using namespace glreel::shim;
using namespace glreel::shim::posix;
namespace format = glreel::format;

namespace {

Native egl_native(EGLDisplay display, void* object) {
  return {display, reinterpret_cast<std::uintptr_t>(object)};
}

// Programs call eglGetError after calls that succeeded, so no query here may fail.
bool has_egl_extension(EGLDisplay display, const char* name) {
  const char* all = GLREEL_DRIVER(eglQueryString)(display, EGL_EXTENSIONS);
  return all != nullptr && std::strstr(all, name) != nullptr;
}

format::PixelFormat egl_format(EGLDisplay display, EGLConfig config) {
  if (config == EGL_NO_CONFIG_KHR) return {};
  const auto ask = [&](EGLint name) {
    EGLint value = 0;
    GLREEL_DRIVER(eglGetConfigAttrib)(display, config, name, &value);
    return value;
  };
  return {
      .red_bits = ask(EGL_RED_SIZE),
      .green_bits = ask(EGL_GREEN_SIZE),
      .blue_bits = ask(EGL_BLUE_SIZE),
      .alpha_bits = ask(EGL_ALPHA_SIZE),
      .depth_bits = ask(EGL_DEPTH_SIZE),
      .stencil_bits = ask(EGL_STENCIL_SIZE),
      .samples = ask(EGL_SAMPLES),
      .floating_point = has_egl_extension(display, "EGL_EXT_pixel_format_float") &&
                        ask(EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT};
}

EGLint surface_attribute(Native surface, EGLint name) {
  EGLint value = -1;
  GLREEL_DRIVER(eglQuerySurface)
  (surface.display, reinterpret_cast<EGLSurface>(surface.handle), name, &value);
  return value;
}

std::optional<Extent> measure_egl(const Surface& surface) {
  const Extent extent{surface_attribute(surface.native, EGL_WIDTH),
                      surface_attribute(surface.native, EGL_HEIGHT)};
  return extent.width >= 0 && extent.height >= 0 ? std::optional(extent) : std::nullopt;
}

bool bind_egl(Native context, Native draw, Native read) {
  return GLREEL_DRIVER(eglMakeCurrent)(draw.display, reinterpret_cast<EGLSurface>(draw.handle),
                                       reinterpret_cast<EGLSurface>(read.handle),
                                       reinterpret_cast<EGLContext>(context.handle)) == EGL_TRUE;
}

constexpr WindowSystem kEgl{measure_egl, bind_egl};

// EGL 1.5, 3.7.1, and EGL_KHR_create_context.
format::ContextCreated egl_request(const EGLint* attributes) {
  const auto get = [&](EGLint name, EGLint otherwise) {
    return find_attribute(attributes, EGL_NONE, name).value_or(otherwise);
  };
  format::ContextCreated created;
  created.major = get(EGL_CONTEXT_MAJOR_VERSION, 1);
  created.minor = get(EGL_CONTEXT_MINOR_VERSION, 0);
  constexpr EGLint kCore = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
  if (GLREEL_DRIVER(eglQueryAPI)() != EGL_OPENGL_API) {
    created.api = format::Api::kGles;
  } else if (get(EGL_CONTEXT_OPENGL_PROFILE_MASK, kCore) == kCore &&
             created.major * 10 + created.minor >= 32) {
    created.profile = format::Profile::kCore;
  }
  const auto has = [&](EGLint name, EGLint flag) {
    return get(name, EGL_FALSE) != EGL_FALSE || (get(EGL_CONTEXT_FLAGS_KHR, 0) & flag) != 0;
  };
  created.debug = has(EGL_CONTEXT_OPENGL_DEBUG, EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR);
  created.forward_compatible =
      has(EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR);
  created.robust =
      has(EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR) ||
      has(EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0);
  return created;
}

enum class SurfaceType { kWindow, kPixmap, kPbuffer };

EGLSurface note_egl_surface(const Passage& passage, EGLSurface surface, EGLDisplay display,
                            EGLConfig config, SurfaceType type) {
  if (passage.is_nested() || surface == EGL_NO_SURFACE) return surface;
  const Native native = egl_native(display, surface);
  format::PixelFormat format = egl_format(display, config);
  format.srgb = has_egl_extension(display, "EGL_KHR_gl_colorspace") &&
                surface_attribute(native, EGL_GL_COLORSPACE) == EGL_GL_COLORSPACE_SRGB;
  format.double_buffered = type != SurfaceType::kPixmap;
  // A window depends on a connection that the program may close without telling EGL.
  surface_created(kEgl, native, {.format = format, .watched = type == SurfaceType::kPbuffer});
  return surface;
}

}  // namespace

GLREEL_EXPORT __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* name) {
  const Passage passage;
  const auto real = GLREEL_NEXT(eglGetProcAddress)(name);
  return passage.is_nested() ? real : wrap_proc_address(name, real);
}

GLREEL_EXPORT EGLContext eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext share,
                                          const EGLint* attributes) {
  const Passage passage;
  EGLContext context = GLREEL_NEXT(eglCreateContext)(display, config, share, attributes);
  if (passage.is_nested() || context == EGL_NO_CONTEXT) return context;
  format::ContextCreated created = egl_request(attributes);
  created.format = egl_format(display, config);
  context_created(egl_native(display, context), egl_native(display, share), created);
  return context;
}

GLREEL_EXPORT EGLBoolean eglDestroyContext(EGLDisplay display, EGLContext context) {
  const Passage passage;
  if (!passage.is_nested()) destroying_context(egl_native(display, context));
  return GLREEL_NEXT(eglDestroyContext)(display, context);
}

#define GLREEL_CREATES_SURFACE(name, NativeType, Attribute, type)                        \
  GLREEL_EXPORT EGLSurface name(EGLDisplay display, EGLConfig config, NativeType native, \
                                const Attribute* attributes) {                           \
    const Passage passage;                                                               \
    EGLSurface surface = GLREEL_NEXT(name)(display, config, native, attributes);         \
    return note_egl_surface(passage, surface, display, config, SurfaceType::type);       \
  }

GLREEL_CREATES_SURFACE(eglCreateWindowSurface, EGLNativeWindowType, EGLint, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePlatformWindowSurface, void*, EGLAttrib, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePlatformWindowSurfaceEXT, void*, EGLint, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePixmapSurface, EGLNativePixmapType, EGLint, kPixmap)
GLREEL_CREATES_SURFACE(eglCreatePlatformPixmapSurface, void*, EGLAttrib, kPixmap)
GLREEL_CREATES_SURFACE(eglCreatePlatformPixmapSurfaceEXT, void*, EGLint, kPixmap)

GLREEL_EXPORT EGLSurface eglCreatePbufferSurface(EGLDisplay display, EGLConfig config,
                                                 const EGLint* attributes) {
  const Passage passage;
  EGLSurface surface = GLREEL_NEXT(eglCreatePbufferSurface)(display, config, attributes);
  return note_egl_surface(passage, surface, display, config, SurfaceType::kPbuffer);
}

GLREEL_EXPORT EGLBoolean eglDestroySurface(EGLDisplay display, EGLSurface surface) {
  const Passage passage;
  if (!passage.is_nested()) destroying_surface(egl_native(display, surface));
  return GLREEL_NEXT(eglDestroySurface)(display, surface);
}

GLREEL_EXPORT EGLBoolean eglTerminate(EGLDisplay display) {
  const Passage passage;
  if (!passage.is_nested()) closing_display(display);
  return GLREEL_NEXT(eglTerminate)(display);
}

GLREEL_EXPORT EGLBoolean eglMakeCurrent(EGLDisplay display, EGLSurface draw, EGLSurface read,
                                        EGLContext context) {
  const Passage passage;
  if (!passage.is_nested() && context == EGL_NO_CONTEXT) releasing_context(kEgl);
  if (GLREEL_NEXT(eglMakeCurrent)(display, draw, read, context) == EGL_FALSE) return EGL_FALSE;
  if (!passage.is_nested()) {
    made_current(kEgl, egl_native(display, context), egl_native(display, draw),
                 egl_native(display, read));
  }
  return EGL_TRUE;
}

GLREEL_EXPORT EGLBoolean eglReleaseThread() {
  const Passage passage;
  if (!passage.is_nested()) releasing_context(kEgl);
  const EGLBoolean result = GLREEL_NEXT(eglReleaseThread)();
  if (!passage.is_nested()) made_current(kEgl, {}, {}, {});
  return result;
}

GLREEL_EXPORT EGLBoolean eglSwapBuffers(EGLDisplay display, EGLSurface surface) {
  const Passage passage;
  const Swapping swapping(passage, egl_native(display, surface));
  return GLREEL_NEXT(eglSwapBuffers)(display, surface);
}

#define GLREEL_SWAPS_WITH_DAMAGE(name)                                                       \
  GLREEL_EXPORT EGLBoolean name(EGLDisplay display, EGLSurface surface, const EGLint* rects, \
                                EGLint count) {                                              \
    const Passage passage;                                                                   \
    const Swapping swapping(passage, egl_native(display, surface));                          \
    return GLREEL_NEXT(name)(display, surface, rects, count);                                \
  }

GLREEL_SWAPS_WITH_DAMAGE(eglSwapBuffersWithDamageKHR)
GLREEL_SWAPS_WITH_DAMAGE(eglSwapBuffersWithDamageEXT)

GLREEL_EXPORT EGLBoolean eglSwapBuffersRegionNOK(EGLDisplay display, EGLSurface surface,
                                                 EGLint count, const EGLint* rects) {
  const Passage passage;
  const Swapping swapping(passage, egl_native(display, surface));
  return GLREEL_NEXT(eglSwapBuffersRegionNOK)(display, surface, count, rects);
}

GLREEL_EXPORT EGLBoolean eglPostSubBufferNV(EGLDisplay display, EGLSurface surface, EGLint x,
                                            EGLint y, EGLint width, EGLint height) {
  const Passage passage;
  const Swapping swapping(passage, egl_native(display, surface));
  return GLREEL_NEXT(eglPostSubBufferNV)(display, surface, x, y, width, height);
}

GLREEL_EXPORT EGLBoolean eglBindTexImage(EGLDisplay display, EGLSurface surface, EGLint buffer) {
  const Passage passage;
  if (!passage.is_nested()) {
    record_uncaptured("eglBindTexImage", "the texture's pixels come from outside GL");
  }
  return GLREEL_NEXT(eglBindTexImage)(display, surface, buffer);
}

std::span<const Wrapped> glreel::shim::posix::egl_hooks() {
  static const Wrapped kHooks[] = {
      GLREEL_HOOK(eglGetProcAddress),
      GLREEL_HOOK(eglCreateContext),
      GLREEL_HOOK(eglDestroyContext),
      GLREEL_HOOK(eglCreateWindowSurface),
      GLREEL_HOOK(eglCreatePlatformWindowSurface),
      GLREEL_HOOK(eglCreatePlatformWindowSurfaceEXT),
      GLREEL_HOOK(eglCreatePixmapSurface),
      GLREEL_HOOK(eglCreatePlatformPixmapSurface),
      GLREEL_HOOK(eglCreatePlatformPixmapSurfaceEXT),
      GLREEL_HOOK(eglCreatePbufferSurface),
      GLREEL_HOOK(eglDestroySurface),
      GLREEL_HOOK(eglTerminate),
      GLREEL_HOOK(eglMakeCurrent),
      GLREEL_HOOK(eglReleaseThread),
      GLREEL_HOOK(eglSwapBuffers),
      GLREEL_HOOK(eglSwapBuffersWithDamageKHR),
      GLREEL_HOOK(eglSwapBuffersWithDamageEXT),
      GLREEL_HOOK(eglSwapBuffersRegionNOK),
      GLREEL_HOOK(eglPostSubBufferNV),
      GLREEL_HOOK(eglBindTexImage),
  };
  return kHooks;
}
