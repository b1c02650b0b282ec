// A preloaded overlay, in the manner of frame-rate displays: it hooks dlsym, GetProcAddress and the
// swap, draws a mark before each swap, and says so on standard output.
//
// With $OVERLAY_FINDS set to "next" it looks for the real functions with RTLD_NEXT, and otherwise
// in libGL, past any other hook.

#include <GL/glx.h>
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

void* libc_dlsym(void* handle, const char* name) {
  static const auto real =
      reinterpret_cast<void* (*)(void*, const char*)>(dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34"));
  return real(handle, name);
}

void* find_real(const char* name) {
  const char* way = std::getenv("OVERLAY_FINDS");
  void* next =
      way != nullptr && way == std::string_view("next") ? libc_dlsym(RTLD_NEXT, name) : nullptr;
  return next != nullptr ? next : libc_dlsym(dlopen("libGL.so.1", RTLD_LAZY), name);
}

#define REAL(name) reinterpret_cast<decltype(&(name))>(find_real(#name))

void* overlay_hook(std::string_view name) {
  if (name == "glXSwapBuffers") return reinterpret_cast<void*>(&glXSwapBuffers);
  if (name == "glXGetProcAddressARB") return reinterpret_cast<void*>(&glXGetProcAddressARB);
  return nullptr;
}

}  // namespace

extern "C" void glXSwapBuffers(Display* display, GLXDrawable drawable) {
  REAL(glEnable)(GL_SCISSOR_TEST);
  REAL(glScissor)(28, 20, 8, 8);
  REAL(glClear)(GL_COLOR_BUFFER_BIT);
  REAL(glDisable)(GL_SCISSOR_TEST);
  std::puts("overlay");
  REAL(glXSwapBuffers)(display, drawable);
}

extern "C" __GLXextFuncPtr glXGetProcAddressARB(const GLubyte* name) {
  void* hook = overlay_hook(reinterpret_cast<const char*>(name));
  return hook != nullptr ? reinterpret_cast<__GLXextFuncPtr>(hook)
                         : REAL(glXGetProcAddressARB)(name);
}

extern "C" void* dlsym(void* handle, const char* name) noexcept {
  void* hook = overlay_hook(name);
  return hook != nullptr ? hook : libc_dlsym(handle, name);
}
