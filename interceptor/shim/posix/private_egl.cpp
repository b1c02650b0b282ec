#include "interceptor/shim/posix/private_egl.h"

#include <dlfcn.h>

#include "interceptor/shim/posix/libraries.h"

namespace glreel::shim::posix {
namespace {

constinit std::atomic<void*> egl_handles[kEglLibraries] = {};

}  // namespace

constinit Target private_gl_targets[kEglLibraries - 1][format::kFunctionCount] = {};

std::optional<int> egl_library_of(const char* name, const void* address) {
  if (address == find_in_gl_libraries(name)) return 0;
  void* const handle = pin_library(address);
  for (int library = 1; handle != nullptr && library < kEglLibraries; ++library) {
    void* known = nullptr;
    if (egl_handles[library].compare_exchange_strong(known, handle) || known == handle) {
      return library;
    }
  }
  return {};
}

void* find_in_egl_library(int library, const char* name) {
  const Passage passage;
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
