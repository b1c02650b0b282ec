// Preloaded into eglretrace, this has it finish each frame at its swap, as glreel does. With no
// surface to present to, it would queue frame after frame.

#include <dlfcn.h>

extern "C" bool waffle_window_swap_buffers(void* window) {
  static const auto swap =
      reinterpret_cast<bool (*)(void*)>(dlsym(RTLD_NEXT, "waffle_window_swap_buffers"));
  static const auto find =
      reinterpret_cast<void* (*)(const char*)>(dlsym(RTLD_NEXT, "waffle_get_proc_address"));
  static const auto finish = reinterpret_cast<void (*)()>(find("glFinish"));
  finish();
  return swap(window);
}
