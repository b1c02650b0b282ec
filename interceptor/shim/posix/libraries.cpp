#include "interceptor/shim/posix/libraries.h"

#include <dlfcn.h>
#include <link.h>

#include <cstring>
#include <string_view>

#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/posix/private_egl.h"
#include "interceptor/shim/posix/process.h"
#include "interceptor/shim/posix/window_hooks.h"
#include "interceptor/shim/thread.h"
#include "interceptor/shim/unknown_functions.h"

namespace glreel::shim {
namespace posix {
namespace {

using format::Entry;

// How the file names of drivers begin.
constexpr std::string_view kDriverPrefixes[] = {
    "libGL.so",  "libGLX",     "libOpenGL.", "libEGL",  "libGLES", "libGLdispatch",
    "libglapi.", "libgallium", "libnvidia-", "libmali", "libMali",
};

constexpr const char* kGlLibraries[] = {
    "libGL.so.1",  "libOpenGL.so.0", "libGLX.so.0",
    "libEGL.so.1", "libGLESv2.so.2", "libGLESv1_CM.so.1",
};

// Null if there is none. The program itself has an empty name.
const char* path_of(const void* address) {
  struct Search {
    std::uintptr_t address;
    const char* path;
  } search{reinterpret_cast<std::uintptr_t>(address), nullptr};
  // dladdr would search the library's symbols as well, which takes a thousand times as long.
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* data) {
        auto& found = *static_cast<Search*>(data);
        for (const ElfW(Phdr) & segment : std::span(library->dlpi_phdr, library->dlpi_phnum)) {
          const std::uintptr_t offset = found.address - library->dlpi_addr - segment.p_vaddr;
          if (segment.p_type == PT_LOAD && offset < segment.p_memsz)
            found.path = library->dlpi_name;
        }
        return found.path != nullptr ? 1 : 0;
      },
      &search);
  return search.path;
}

std::string_view file_name(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  return path;
}

bool is_preloaded(std::string_view name) {
  for (const char* rest = process().preloads; *rest != 0; rest += std::strspn(rest, ": ")) {
    const std::size_t size = std::strcspn(rest, ": ");
    if (size != 0 && file_name({rest, size}) == name) return true;
    rest += size;
  }
  return false;
}

// By function id: what dlsym has found in any driver's library. It is the last resort, since that
// library need not be the current context's.
constinit std::atomic<void*> found_by_dlsym[format::kFunctionCount] = {};

void* ask_loader(const char* loader, const char* name) {
  const auto get = reinterpret_cast<void* (*)(const char*)>(find_in_gl_libraries(loader));
  return get != nullptr ? get(name) : nullptr;
}

// libglvnd's loaders give a stub that does nothing for any name that begins with "gl", even for
// one of GLX's. So each is asked only for its own.
void* find_in_system_driver(const char* name) {
  const BusyScope busy;
  const std::string_view text = name;
  if (format::find_function(text) != nullptr && linked_egl_bypasses_glvnd()) {
    if (void* own = ask_loader("eglGetProcAddress", name)) return own;
  }
  if (void* exported = find_in_gl_libraries(name)) return exported;
  void* found = text.starts_with("glX") ? nullptr : ask_loader("eglGetProcAddress", name);
  if (found == nullptr && text.starts_with("gl")) found = ask_loader("glXGetProcAddressARB", name);
  // A driver that goes by a name of its own.
  return found != nullptr ? found : find_symbol(RTLD_NEXT, name);
}

// The library whose table `target` is in, if it is that of a GL function.
int egl_library_with(const Target& target) {
  for (int library = 1; library < kEglLibraries; ++library) {
    const std::uintptr_t offset =
        format::to_slot(&target) - format::to_slot(gl_targets_of(library));
    if (offset < sizeof system_gl_targets) return library;
  }
  return 0;
}

void keep_driver_function(Target& target, void* function) {
  Entry none = nullptr;
  target.driver.compare_exchange_strong(none, reinterpret_cast<Entry>(function));
}

}  // namespace

void* find_in_gl_libraries(const char* name) {
  void* symbol = find_symbol(RTLD_NEXT, name);
  for (const char* library : kGlLibraries) {
    if (owner_of(symbol) == Owner::kDriver) break;
    if (void* handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD)) {
      symbol = find_symbol(handle, name);
      dlclose(handle);
    }
  }
  dlerror();
  if (owner_of(symbol) != Owner::kDriver) return nullptr;
  pin_library(symbol);
  return symbol;
}

Owner owner_of(const void* address) {
  const char* path = address != nullptr ? path_of(address) : nullptr;
  if (path == nullptr) return Owner::kNobody;
  const std::string_view name = file_name(path);
  if (path == own_path()) return Owner::kShim;
  for (const std::string_view prefix : kDriverPrefixes) {
    if (name.starts_with(prefix)) return Owner::kDriver;
  }
  if (name.ends_with("_dri.so")) return Owner::kDriver;
  // Two copies of the shim would hand calls to each other for ever.
  if (name.starts_with("libglreel")) return Owner::kNobody;
  return is_preloaded(name) ? Owner::kOverlay : Owner::kProgram;
}

void* pin_library(const void* address) {
  const char* path = path_of(address);
  return path != nullptr ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE) : nullptr;
}

const char* own_path() {
  static constinit std::atomic<const char*> path = nullptr;
  if (path == nullptr) path = path_of(&path);
  return path;
}

Dlsym libc_dlsym() {
  static constinit std::atomic<void*> real = nullptr;
  // The version of today's C library, and then the first of x86-64, i386 and AArch64.
  for (const char* version : {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.0", "GLIBC_2.17"}) {
    if (real == nullptr) real = dlvsym(RTLD_NEXT, "dlsym", version);
  }
  return reinterpret_cast<Dlsym>(real.load());
}

void* find_symbol(void* handle, const char* name) {
  void* symbol = libc_dlsym()(handle, name);
  if (symbol == nullptr) dlerror();
  return symbol;
}

void* find_in_overlays(const char* name) {
  for (void* scope : {RTLD_DEFAULT, RTLD_NEXT}) {
    void* symbol = find_symbol(scope, name);
    if (owner_of(symbol) == Owner::kOverlay) return symbol;
  }
  return nullptr;
}

Wrapped find_wrapped(const char* name, int egl_library) {
  const std::string_view text = name;
  if (text.starts_with("glX") || text.starts_with("egl")) {
    for (const Wrapped& hook : text[0] == 'g' ? glx_hooks() : egl_hooks(egl_library)) {
      if (text == hook.name) return hook;
    }
  } else if (text.starts_with("gl")) {
    if (const format::Function* function = format::find_function(text)) {
      return {function->name, kWrappers[function->id], &gl_targets_of(egl_library)[function->id]};
    }
  }
  return {};
}

Entry wrap_proc_address(const char* name, Entry real, int egl_library) {
  if (name == nullptr || real == nullptr) return real;
  const Wrapped wrapped = find_wrapped(name, egl_library);
  if (wrapped.wrapper == nullptr) return watch_unknown_function(name, real);
  const Owner owner = owner_of(reinterpret_cast<void*>(real));
  // An overlay may hook a function here without exporting it.
  if (owner == Owner::kOverlay) wrapped.target->next = real;
  // The call must go where it would have gone: looking the name up again may find another driver.
  if (owner != Owner::kOverlay && owner != Owner::kShim) {
    keep_driver_function(*wrapped.target, reinterpret_cast<void*>(real));
  }
  return reinterpret_cast<Entry>(wrapped.wrapper);
}

void* wrap_driver_symbol(const char* name, void* found) {
  void* const library = pin_library(found);
  const std::optional<int> egl_library = name[0] == 'e' ? egl_library_of(name, found) : 0;
  if (!egl_library) {
    record_uncaptured("a further EGL library", "the program has more than glreel can tell apart");
    return found;
  }
  const Wrapped wrapped = find_wrapped(name, *egl_library);
  if (wrapped.wrapper == nullptr) {
    return reinterpret_cast<void*>(watch_unknown_function(name, reinterpret_cast<Entry>(found)));
  }
  const format::Function* function = format::find_function(name);
  // A libGL is a whole driver. Other libraries of GL functions may serve any EGL.
  if (function == nullptr || find_symbol(library, "glXGetProcAddressARB") != nullptr) {
    keep_driver_function(*wrapped.target, found);
  } else {
    found_by_dlsym[function->id] = found;
  }
  return wrapped.wrapper;
}

}  // namespace posix

void platform::resolve(const char* name, Target& target) {
  const int library = posix::egl_library_with(target);
  if (target.driver == nullptr) {
    void* found = library == 0 ? posix::find_in_system_driver(name)
                               : posix::find_in_egl_library(library, name);
    const format::Function* function = format::find_function(name);
    if (found == nullptr && function != nullptr) found = posix::found_by_dlsym[function->id];
    target.driver = reinterpret_cast<format::Entry>(found);
  }
  if (target.next == nullptr) {
    void* overlay = library == 0 ? posix::find_in_overlays(name) : nullptr;
    target.next =
        overlay != nullptr ? reinterpret_cast<format::Entry>(overlay) : target.driver.load();
  }
}

}  // namespace glreel::shim
