#include "interceptor/shim/posix/private_egl.h"

#include <dlfcn.h>

#include "interceptor/shim/posix/libraries.h"

namespace glreel::shim::posix {
namespace {

constinit std::atomic<void*> egl_handles[kEglLibraries] = {};

// Whether `address` is in an EGL that is not libglvnd's, in a process that has libglvnd's libGL.
// The GL functions that the process exports may then be another driver's.
bool stands_beside_glvnd(const void* address) {
  constexpr char kOfGlvnd[] = "__glDispatchInit";
  return find_symbol(RTLD_NEXT, kOfGlvnd) != nullptr &&
         find_symbol(pin_library(address), kOfGlvnd) == nullptr;
}

}  // namespace

constinit Target private_gl_targets[kEglLibraries - 1][format::kFunctionCount] = {};

std::optional<int> egl_library_of(const char* name, const void* address) {
  const bool is_linked = address == find_symbol(RTLD_NEXT, name);
  if (address == find_in_gl_libraries(name) && (is_linked || !stands_beside_glvnd(address))) {
    return 0;
  }
  void* const handle = pin_library(address);
  for (int library = 1; handle != nullptr && library < kEglLibraries; ++library) {
    void* known = nullptr;
    if (egl_handles[library].compare_exchange_strong(known, handle) || known == handle) {
      return library;
    }
  }
  return {};
}

bool linked_egl_bypasses_glvnd() {
  void* const current = find_symbol(RTLD_NEXT, "eglGetCurrentContext");
  return current != nullptr && stands_beside_glvnd(current) &&
         reinterpret_cast<void* (*)()>(current)() != nullptr;
}

void* find_in_egl_library(int library, const char* name) {
  const BusyScope busy;
  void* const handle = egl_handles[library];
  const auto get =
      reinterpret_cast<void* (*)(const char*)>(find_symbol(handle, "eglGetProcAddress"));
  // The search in a library goes on to those that it needs, and so can end at the system's GL.
  void* const exported = find_symbol(handle, name);
  if (name[0] == 'e' && exported != nullptr) return exported;
  void* const found = get != nullptr ? get(name) : nullptr;
  return found != nullptr && owner_of(found) != Owner::kShim ? found : exported;
}

}  // namespace glreel::shim::posix
