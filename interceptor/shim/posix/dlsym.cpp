// The hook on dlsym, through which most programs find GL.

#include <dlfcn.h>
#include <link.h>

#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/posix/rebind.h"
#include "interceptor/shim/thread.h"
#include "interceptor/shim/unknown_functions.h"

namespace glreel::shim::posix {
namespace {

// An overlay's hook, or else the C library's.
Dlsym next_dlsym() {
  static constinit std::atomic<Dlsym> next = nullptr;
  if (next == nullptr) {
    void* overlay = find_in_overlays("dlsym");
    next = overlay != nullptr ? reinterpret_cast<Dlsym>(overlay) : libc_dlsym();
  }
  return next;
}

const link_map* link_map_with(const void* address) {
  Dl_info info{};
  void* map = nullptr;
  return dladdr1(address, &info, &map, RTLD_DL_LINKMAP) != 0 ? static_cast<link_map*>(map)
                                                             : nullptr;
}

// What a search of the global scope from `caller` would find if the shim were not in it. Programs
// test for a symbol to learn whether a GL library is loaded.
void* find_past_shim(const char* name, const void* caller) {
  if (void* symbol = find_symbol(RTLD_NEXT, name)) return symbol;
  Dl_info info{};
  void* handle =
      dladdr(caller, &info) != 0 ? dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
  if (handle == nullptr) return nullptr;
  void* symbol = find_symbol(handle, name);
  dlclose(handle);
  return owner_of(symbol) == Owner::kShim ? nullptr : symbol;
}

// The definition in this very library, and not in one that it needs. Null if there is none.
void* find_own_symbol(const char* library, const char* name) {
  void* const handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
  if (handle == nullptr) return nullptr;
  void* const symbol = find_symbol(handle, name);
  link_map* own = nullptr;
  dlinfo(handle, RTLD_DI_LINKMAP, &own);
  dlclose(handle);
  return symbol != nullptr && link_map_with(symbol) == own ? symbol : nullptr;
}

// What RTLD_NEXT means to `caller`. The C library would search from the shim, if the shim asked.
void* find_after(const void* caller, const char* name) {
  const link_map* const from = link_map_with(caller);
  if (from == nullptr) return nullptr;
  for (const link_map* map = from->l_next; map != nullptr; map = map->l_next) {
    if (void* symbol = find_own_symbol(map->l_name, name)) return symbol;
  }
  // A plug-in may need a library that was loaded before it.
  return find_in_needed_libraries(*from, name);
}

void* dlsym_for_gl(void* handle, const char* name) {
  const BusyScope busy;
  const void* const caller = __builtin_return_address(0);
  const Wrapped wrapped = find_wrapped(name);
  void* found = handle == RTLD_NEXT ? find_after(caller, name) : next_dlsym()(handle, name);
  // The caller's own scope may have what the shim's lacks.
  if (found == wrapped.wrapper && (found != nullptr || handle == RTLD_DEFAULT)) {
    found = find_past_shim(name, caller);
  } else if (found == nullptr && handle != RTLD_NEXT) {
    return nullptr;
  }
  // This search fails too, and so gives dlerror() its message.
  void* volatile result = found != nullptr ? found : libc_dlsym()(RTLD_NEXT, name);
  const Owner owner = owner_of(found);
  if (owner == Owner::kDriver) {
    result = wrap_driver_symbol(name, found);
  } else if (owner == Owner::kOverlay && wrapped.wrapper != nullptr) {
    wrapped.target->next = reinterpret_cast<format::Entry>(found);
    result = wrapped.wrapper;
  }
  if (result != nullptr) dlerror();
  return result;
}

bool is_of_interest(const char* name) {
  return find_wrapped(name).wrapper != nullptr || needs_watching(name);
}

}  // namespace

// Chooses the function that answers a call to dlsym.
extern "C" [[gnu::used]] Dlsym glreel_route_dlsym(void* handle, const char* name,
                                                  const void* caller) {
  // Hooks on malloc use RTLD_NEXT as they start, so this way must not allocate.
  if (this_thread.busy || name == nullptr) return libc_dlsym();
  const bool is_gl = is_of_interest(name);
  if (handle == RTLD_NEXT && !is_gl) return libc_dlsym();
  const Owner owner = owner_of(caller);
  if (handle == RTLD_NEXT) {
    // A library that stands in for a GL function finds the real one in this way.
    const BusyScope busy;
    const Owner next = owner == Owner::kProgram ? owner_of(find_after(caller, name)) : owner;
    const bool leads_to_gl = next == Owner::kDriver || next == Owner::kShim;
    return owner == Owner::kProgram && leads_to_gl ? dlsym_for_gl : libc_dlsym();
  }
  if (owner == Owner::kDriver || (owner == Owner::kOverlay && !is_gl)) return libc_dlsym();
  {
    const BusyScope busy;
    rebind_initial_libraries();
    if (handle != RTLD_DEFAULT) rebind_library(handle);
  }
  return is_gl ? dlsym_for_gl : next_dlsym();
}

}  // namespace glreel::shim::posix

// The answer of dlsym depends on its return address, so the hook must end in a jump, not a call.
// No compiler promises that.
#if defined(__x86_64__)
#define GLREEL_DLSYM_BODY     \
  "endbr64\n"                 \
  "push %rdi\n"               \
  "push %rsi\n"               \
  "mov 16(%rsp), %rdx\n"      \
  "push %rdx\n"               \
  "call glreel_route_dlsym\n" \
  "pop %rdx\n"                \
  "pop %rsi\n"                \
  "pop %rdi\n"                \
  "jmp *%rax\n"
#elif defined(__i386__)
#define GLREEL_DLSYM_BODY     \
  "pushl (%esp)\n"            \
  "pushl 12(%esp)\n"          \
  "pushl 12(%esp)\n"          \
  "call glreel_route_dlsym\n" \
  "add $12, %esp\n"           \
  "jmp *%eax\n"
#elif defined(__aarch64__)
#define GLREEL_DLSYM_BODY     \
  "stp x0, x1, [sp, #-32]!\n" \
  "str x30, [sp, #16]\n"      \
  "mov x2, x30\n"             \
  "bl glreel_route_dlsym\n"   \
  "mov x16, x0\n"             \
  "ldr x30, [sp, #16]\n"      \
  "ldp x0, x1, [sp], #32\n"   \
  "br x16\n"
#else
#error "The dlsym hook needs a few instructions for this processor."
#endif

asm(".pushsection .text\n"
    ".globl dlsym\n"
    ".type dlsym, %function\n"
    "dlsym:\n" GLREEL_DLSYM_BODY
    ".size dlsym, . - dlsym\n"
    ".popsection\n");
