// The EGL hooks. They are the same on X11, on Wayland and with no window system.

#define EGL_EGLEXT_PROTOTYPES
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <utility>

#include "interceptor/shim/fact.h"
#include "interceptor/shim/posix/private_egl.h"
#include "interceptor/shim/posix/window_hooks.h"
#include "interceptor/shim/visible_features.h"
#include "interceptor/shim/window_system.h"

using namespace glreel::shim;
using namespace glreel::shim::posix;
namespace format = glreel::format;

namespace {

// The library for which the hook that is about to run was given out.
[[gnu::tls_model("initial-exec")]] constinit thread_local int chosen_library = 0;

// A call of the program's to one of the hooks. The exported ones are those of library 0.
struct EglCall : BusyScope {
  const int library = std::exchange(chosen_library, 0);
};

// The hook that is given out for a private library.
template <int Library, auto Hook, typename Result, typename... Args>
Result for_library(Args... args) {
  chosen_library = Library;
  return Hook(args...);
}

template <int Library, auto Hook, typename Result, typename... Args>
void* hook_for(Result (* /*signature*/)(Args...)) {
  if constexpr (Library == 0) return reinterpret_cast<void*>(Hook);
  return reinterpret_cast<void*>(&for_library<Library, Hook, Result, Args...>);
}

template <auto Function>
constinit Target egl_targets[kEglLibraries] = {};

template <auto Function>
auto egl_entry(const char* name, int library, bool nested) {
  Target& target = egl_targets<Function>[library];
  if (library != 0 && target.next == nullptr) {
    if (target.driver == nullptr) {
      target.driver = reinterpret_cast<format::Entry>(find_in_egl_library(library, name));
    }
    target.next = target.driver.load();
  }
  return reinterpret_cast<decltype(Function)>(entry_for(name, target, nested));
}

// As GLREEL_NEXT, with an EglCall called `call`, and as GLREEL_DRIVER, with an int called
// `library`.
#define GLREEL_NEXT_EGL(name) egl_entry<&(name)>(#name, call.library, call.is_nested())
#define GLREEL_EGL(name) egl_entry<&(name)>(#name, library, true)

Native egl_native(EGLDisplay display, void* object) {
  return {display, reinterpret_cast<std::uintptr_t>(object)};
}

// Programs call eglGetError after calls that succeeded, so no query here may fail.
bool has_egl_extension(int library, EGLDisplay display, const char* name) {
  const char* all = GLREEL_EGL(eglQueryString)(display, EGL_EXTENSIONS);
  return all != nullptr && std::strstr(all, name) != nullptr;
}

format::PixelFormat egl_format(int library, EGLDisplay display, EGLConfig config) {
  if (config == EGL_NO_CONFIG_KHR) return {};
  const auto ask = [&](EGLint name) {
    EGLint value = 0;
    GLREEL_EGL(eglGetConfigAttrib)(display, config, name, &value);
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
      .floating_point = has_egl_extension(library, display, "EGL_EXT_pixel_format_float") &&
                        ask(EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT};
}

EGLint surface_attribute(int library, Native surface, EGLint name) {
  EGLint value = -1;
  GLREEL_EGL(eglQuerySurface)
  (surface.display, reinterpret_cast<EGLSurface>(surface.handle), name, &value);
  return value;
}

template <int Library>
std::optional<Extent> measure_egl(const Surface& surface) {
  const Extent extent{surface_attribute(Library, surface.native, EGL_WIDTH),
                      surface_attribute(Library, surface.native, EGL_HEIGHT)};
  return extent.width >= 0 && extent.height >= 0 ? std::optional(extent) : std::nullopt;
}

template <int Library>
bool bind_egl(Native context, Native draw, Native read) {
  constexpr int library = Library;
  return GLREEL_EGL(eglMakeCurrent)(draw.display, reinterpret_cast<EGLSurface>(draw.handle),
                                    reinterpret_cast<EGLSurface>(read.handle),
                                    reinterpret_cast<EGLContext>(context.handle)) == EGL_TRUE;
}

template <int Library>
constexpr WindowSystem kEglOf{measure_egl<Library>, bind_egl<Library>, gl_targets_of(Library)};
constexpr WindowSystem kEgl[kEglLibraries] = {kEglOf<0>, kEglOf<1>, kEglOf<2>, kEglOf<3>};

// EGL 1.5, 3.7.1, and EGL_KHR_create_context.
format::ContextCreated egl_request(int library, const EGLint* attributes) {
  const auto get = [&](EGLint name, EGLint otherwise) {
    return find_attribute(attributes, EGL_NONE, name).value_or(otherwise);
  };
  format::ContextCreated created;
  created.major = get(EGL_CONTEXT_MAJOR_VERSION, 1);
  created.minor = get(EGL_CONTEXT_MINOR_VERSION, 0);
  constexpr EGLint kCore = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
  if (GLREEL_EGL(eglQueryAPI)() != EGL_OPENGL_API) {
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

EGLSurface note_egl_surface(const EglCall& call, EGLSurface surface, EGLDisplay display,
                            EGLConfig config, SurfaceType type) {
  if (call.is_nested() || surface == EGL_NO_SURFACE) return surface;
  const int library = call.library;
  const Native native = egl_native(display, surface);
  format::PixelFormat format = egl_format(library, display, config);
  format.srgb = has_egl_extension(library, display, "EGL_KHR_gl_colorspace") &&
                surface_attribute(library, native, EGL_GL_COLORSPACE) == EGL_GL_COLORSPACE_SRGB;
  format.double_buffered = type != SurfaceType::kPixmap;
  // A window depends on a connection that the program may close without telling EGL.
  surface_created(kEgl[call.library], native,
                  {.format = format, .watched = type == SurfaceType::kPbuffer});
  return surface;
}

}  // namespace

GLREEL_EXPORT __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* name) {
  const EglCall call;
  const auto real = GLREEL_NEXT_EGL(eglGetProcAddress)(name);
  // For a name of GLX's, libglvnd gives a stub that must not be taken for the function.
  if (call.is_nested() || name == nullptr || std::strncmp(name, "glX", 3) == 0) return real;
  return wrap_proc_address(name, real, call.library);
}

GLREEL_EXPORT EGLContext eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext share,
                                          const EGLint* attributes) {
  const EglCall call;
  if (call.is_nested())
    return GLREEL_NEXT_EGL(eglCreateContext)(display, config, share, attributes);
  format::ContextCreated created = egl_request(call.library, attributes);
  Vector<int> refused;
  if (is_over_version_cap(created)) {
    ask_for_impossible_version(attributes, EGL_NONE, EGL_CONTEXT_MAJOR_VERSION, refused);
    attributes = refused.begin();
  }
  EGLContext context = GLREEL_NEXT_EGL(eglCreateContext)(display, config, share, attributes);
  if (context == EGL_NO_CONTEXT) return context;
  created.format = egl_format(call.library, display, config);
  context_created(egl_native(display, context), egl_native(display, share), created);
  return context;
}

GLREEL_EXPORT EGLBoolean eglDestroyContext(EGLDisplay display, EGLContext context) {
  const EglCall call;
  if (!call.is_nested()) destroying_context(egl_native(display, context));
  return GLREEL_NEXT_EGL(eglDestroyContext)(display, context);
}

#define GLREEL_CREATES_SURFACE(name, NativeType, Attribute, type)                        \
  GLREEL_EXPORT EGLSurface name(EGLDisplay display, EGLConfig config, NativeType native, \
                                const Attribute* attributes) {                           \
    const EglCall call;                                                                  \
    EGLSurface surface = GLREEL_NEXT_EGL(name)(display, config, native, attributes);     \
    return note_egl_surface(call, surface, display, config, SurfaceType::type);          \
  }

GLREEL_CREATES_SURFACE(eglCreateWindowSurface, EGLNativeWindowType, EGLint, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePlatformWindowSurface, void*, EGLAttrib, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePlatformWindowSurfaceEXT, void*, EGLint, kWindow)
GLREEL_CREATES_SURFACE(eglCreatePixmapSurface, EGLNativePixmapType, EGLint, kPixmap)
GLREEL_CREATES_SURFACE(eglCreatePlatformPixmapSurface, void*, EGLAttrib, kPixmap)
GLREEL_CREATES_SURFACE(eglCreatePlatformPixmapSurfaceEXT, void*, EGLint, kPixmap)

GLREEL_EXPORT EGLSurface eglCreatePbufferSurface(EGLDisplay display, EGLConfig config,
                                                 const EGLint* attributes) {
  const EglCall call;
  EGLSurface surface = GLREEL_NEXT_EGL(eglCreatePbufferSurface)(display, config, attributes);
  return note_egl_surface(call, surface, display, config, SurfaceType::kPbuffer);
}

GLREEL_EXPORT EGLBoolean eglDestroySurface(EGLDisplay display, EGLSurface surface) {
  const EglCall call;
  if (!call.is_nested()) destroying_surface(egl_native(display, surface));
  return GLREEL_NEXT_EGL(eglDestroySurface)(display, surface);
}

GLREEL_EXPORT EGLBoolean eglTerminate(EGLDisplay display) {
  const EglCall call;
  if (!call.is_nested()) closing_display(display);
  return GLREEL_NEXT_EGL(eglTerminate)(display);
}

GLREEL_EXPORT EGLBoolean eglMakeCurrent(EGLDisplay display, EGLSurface draw, EGLSurface read,
                                        EGLContext context) {
  const EglCall call;
  if (!call.is_nested() && context == EGL_NO_CONTEXT) releasing_context(kEgl[call.library]);
  if (GLREEL_NEXT_EGL(eglMakeCurrent)(display, draw, read, context) == EGL_FALSE) return EGL_FALSE;
  if (!call.is_nested()) {
    made_current(kEgl[call.library], egl_native(display, context), egl_native(display, draw),
                 egl_native(display, read));
  }
  return EGL_TRUE;
}

GLREEL_EXPORT EGLBoolean eglReleaseThread() {
  const EglCall call;
  if (!call.is_nested()) releasing_context(kEgl[call.library]);
  const EGLBoolean result = GLREEL_NEXT_EGL(eglReleaseThread)();
  if (!call.is_nested()) made_current(kEgl[call.library], {}, {}, {});
  return result;
}

GLREEL_EXPORT EGLBoolean eglSwapBuffers(EGLDisplay display, EGLSurface surface) {
  const EglCall call;
  const Swapping swapping(call, egl_native(display, surface));
  return GLREEL_NEXT_EGL(eglSwapBuffers)(display, surface);
}

#define GLREEL_SWAPS_WITH_DAMAGE(name)                                                       \
  GLREEL_EXPORT EGLBoolean name(EGLDisplay display, EGLSurface surface, const EGLint* rects, \
                                EGLint count) {                                              \
    const EglCall call;                                                                      \
    const Swapping swapping(call, egl_native(display, surface));                             \
    return GLREEL_NEXT_EGL(name)(display, surface, rects, count);                            \
  }

GLREEL_SWAPS_WITH_DAMAGE(eglSwapBuffersWithDamageKHR)
GLREEL_SWAPS_WITH_DAMAGE(eglSwapBuffersWithDamageEXT)

GLREEL_EXPORT EGLBoolean eglSwapBuffersRegionNOK(EGLDisplay display, EGLSurface surface,
                                                 EGLint count, const EGLint* rects) {
  const EglCall call;
  const Swapping swapping(call, egl_native(display, surface));
  return GLREEL_NEXT_EGL(eglSwapBuffersRegionNOK)(display, surface, count, rects);
}

GLREEL_EXPORT EGLBoolean eglPostSubBufferNV(EGLDisplay display, EGLSurface surface, EGLint x,
                                            EGLint y, EGLint width, EGLint height) {
  const EglCall call;
  const Swapping swapping(call, egl_native(display, surface));
  return GLREEL_NEXT_EGL(eglPostSubBufferNV)(display, surface, x, y, width, height);
}

GLREEL_EXPORT EGLBoolean eglBindTexImage(EGLDisplay display, EGLSurface surface, EGLint buffer) {
  const EglCall call;
  if (!call.is_nested()) {
    record_uncaptured("eglBindTexImage", "the texture's pixels come from outside GL");
  }
  return GLREEL_NEXT_EGL(eglBindTexImage)(display, surface, buffer);
}

#define GLREEL_CREATES_SYNC(name, Attribute)                                                  \
  GLREEL_EXPORT EGLSync name(EGLDisplay display, EGLenum type, const Attribute* attributes) { \
    const EglCall call;                                                                       \
    if (!call.is_nested() && type != EGL_SYNC_REUSABLE_KHR) waiting_for_context();            \
    return GLREEL_NEXT_EGL(name)(display, type, attributes);                                  \
  }

GLREEL_CREATES_SYNC(eglCreateSync, EGLAttrib)
GLREEL_CREATES_SYNC(eglCreateSyncKHR, EGLint)
GLREEL_CREATES_SYNC(eglCreateSync64KHR, EGLAttribKHR)

#define GLREEL_WAITS_FOR_CONTEXT(name)            \
  GLREEL_EXPORT EGLBoolean name() {               \
    const EglCall call;                           \
    if (!call.is_nested()) waiting_for_context(); \
    return GLREEL_NEXT_EGL(name)();               \
  }

GLREEL_WAITS_FOR_CONTEXT(eglWaitClient)
GLREEL_WAITS_FOR_CONTEXT(eglWaitGL)

GLREEL_EXPORT const char* eglQueryString(EGLDisplay display, EGLint name) {
  const EglCall call;
  const char* text = GLREEL_NEXT_EGL(eglQueryString)(display, name);
  return call.is_nested() || name != EGL_EXTENSIONS ? text : visible_extensions(text);
}

#define GLREEL_EGL_HOOK(name) \
  { #name, hook_for < Library, &(name)>(&(name)), &egl_targets < &(name)>[Library] }

template <int Library>
static std::span<const Wrapped> egl_hooks_of() {
  static const Wrapped kHooks[] = {
      GLREEL_EGL_HOOK(eglGetProcAddress),
      GLREEL_EGL_HOOK(eglCreateContext),
      GLREEL_EGL_HOOK(eglDestroyContext),
      GLREEL_EGL_HOOK(eglCreateWindowSurface),
      GLREEL_EGL_HOOK(eglCreatePlatformWindowSurface),
      GLREEL_EGL_HOOK(eglCreatePlatformWindowSurfaceEXT),
      GLREEL_EGL_HOOK(eglCreatePixmapSurface),
      GLREEL_EGL_HOOK(eglCreatePlatformPixmapSurface),
      GLREEL_EGL_HOOK(eglCreatePlatformPixmapSurfaceEXT),
      GLREEL_EGL_HOOK(eglCreatePbufferSurface),
      GLREEL_EGL_HOOK(eglDestroySurface),
      GLREEL_EGL_HOOK(eglTerminate),
      GLREEL_EGL_HOOK(eglMakeCurrent),
      GLREEL_EGL_HOOK(eglReleaseThread),
      GLREEL_EGL_HOOK(eglSwapBuffers),
      GLREEL_EGL_HOOK(eglSwapBuffersWithDamageKHR),
      GLREEL_EGL_HOOK(eglSwapBuffersWithDamageEXT),
      GLREEL_EGL_HOOK(eglSwapBuffersRegionNOK),
      GLREEL_EGL_HOOK(eglPostSubBufferNV),
      GLREEL_EGL_HOOK(eglBindTexImage),
      GLREEL_EGL_HOOK(eglCreateSync),
      GLREEL_EGL_HOOK(eglCreateSyncKHR),
      GLREEL_EGL_HOOK(eglCreateSync64KHR),
      GLREEL_EGL_HOOK(eglWaitClient),
      GLREEL_EGL_HOOK(eglWaitGL),
      GLREEL_EGL_HOOK(eglQueryString),
  };
  return kHooks;
}

std::span<const Wrapped> glreel::shim::posix::egl_hooks(int library) {
  constexpr decltype(&egl_hooks_of<0>) kTables[kEglLibraries] = {egl_hooks_of<0>, egl_hooks_of<1>,
                                                                 egl_hooks_of<2>, egl_hooks_of<3>};
  return kTables[library]();
}
