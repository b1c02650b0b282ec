#include "interceptor/shim/posix/libraries.h"

#include <dlfcn.h>
#include <link.h>

#include <cstring>
#include <string_view>

#include "interceptor/shim/driver.h"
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

void* find_in_driver(const char* name) {
  if (void* exported = find_in_gl_libraries(name)) return exported;
  const Passage passage;
  for (const char* loader : {"eglGetProcAddress", "glXGetProcAddressARB"}) {
    const auto get = reinterpret_cast<void* (*)(const char*)>(find_in_gl_libraries(loader));
    if (void* found = get != nullptr ? get(name) : nullptr) return found;
  }
  // A driver that goes by a name of its own.
  return find_symbol(RTLD_NEXT, name);
}

}  // namespace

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

void pin_library(const void* address) {
  static constinit std::atomic<const char*> last_pinned = nullptr;
  const char* path = path_of(address);
  if (path != nullptr && last_pinned.exchange(path) != path) {
    dlopen(path, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  }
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

Wrapped find_wrapped(const char* name) {
  const std::string_view text = name;
  if (text.starts_with("glX") || text.starts_with("egl")) {
    for (const Wrapped& hook : text[0] == 'g' ? glx_hooks() : egl_hooks()) {
      if (text == hook.name) return hook;
    }
  } else if (text.starts_with("gl")) {
    if (const format::Function* function = format::find_function(text)) {
      return {function->name, kWrappers[function->id], &gl_targets[function->id]};
    }
  }
  return {};
}

Entry wrap_proc_address(const char* name, Entry real) {
  if (name == nullptr || real == nullptr) return real;
  const Wrapped wrapped = find_wrapped(name);
  if (wrapped.wrapper == nullptr) {
    const std::string_view text = name;
    const bool is_gl = text.starts_with("gl") && !text.starts_with("glX");
    return is_gl ? watch_unknown_function(name, real) : real;
  }
  // An overlay may hook a function here without exporting it.
  if (owner_of(reinterpret_cast<void*>(real)) == Owner::kOverlay) wrapped.target->next = real;
  return reinterpret_cast<Entry>(wrapped.wrapper);
}

}  // namespace posix

void platform::resolve(const char* name, Target& target) {
  if (target.driver == nullptr) {
    target.driver = reinterpret_cast<format::Entry>(posix::find_in_driver(name));
  }
  if (target.next == nullptr) {
    void* overlay = posix::find_in_overlays(name);
    target.next =
        overlay != nullptr ? reinterpret_cast<format::Entry>(overlay) : target.driver.load();
  }
}

}  // namespace glreel::shim
