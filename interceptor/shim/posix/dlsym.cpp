// The hook on dlsym, through which most programs find GL.

#include <dlfcn.h>

#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/posix/rebind.h"
#include "interceptor/shim/thread.h"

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

void* dlsym_for_gl(void* handle, const char* name) {
  const Passage passage;
  const Wrapped wrapped = find_wrapped(name);
  void* found = next_dlsym()(handle, name);
  if (found == nullptr) return nullptr;
  if (found == wrapped.wrapper) found = find_past_shim(name, __builtin_return_address(0));
  // This search fails too, and so gives dlerror() its message.
  void* volatile result = found != nullptr ? found : libc_dlsym()(RTLD_NEXT, name);
  switch (owner_of(found)) {
    case Owner::kDriver:
      pin_library(found);
      if (wrapped.target->driver == nullptr) {
        wrapped.target->driver = reinterpret_cast<format::Entry>(found);
      }
      break;
    case Owner::kOverlay: wrapped.target->next = reinterpret_cast<format::Entry>(found); break;
    default: return result;
  }
  dlerror();
  return wrapped.wrapper;
}

}  // namespace

// Chooses the function that answers a call to dlsym.
extern "C" [[gnu::used]] Dlsym glreel_route_dlsym(void* handle, const char* name,
                                                  const void* caller) {
  // Hooks on malloc use RTLD_NEXT as they start, so this way must not allocate.
  if (handle == RTLD_NEXT || this_thread.busy) return libc_dlsym();
  const Owner owner = owner_of(caller);
  if (owner == Owner::kDriver) return libc_dlsym();
  const bool is_gl = find_wrapped(name).wrapper != nullptr;
  if (owner == Owner::kOverlay && !is_gl) return libc_dlsym();
  {
    const Passage passage;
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
