#include "interceptor/shim/unknown_functions.h"

#include <cstring>

#include "interceptor/shim/fact.h"
#include "interceptor/shim/lock.h"

#define GLREEL_STUB_COUNT 512
#define GLREEL_QUOTE(text) #text
#define GLREEL_TEXT_OF(macro) GLREEL_QUOTE(macro)

// Named for the assembler, to which some systems would give an underscore.
[[gnu::used]] volatile char glreel_stub_called[GLREEL_STUB_COUNT] asm("glreel_stub_called");
[[gnu::used]] glreel::format::Entry glreel_stub_targets[GLREEL_STUB_COUNT] asm(
    "glreel_stub_targets");

// A stub sets its flag and jumps on. It touches no argument, so it suits any signature.
#if defined(__x86_64__)
#define GLREEL_STUB                            \
  "movb $1, glreel_stub_called + stub(%rip)\n" \
  "jmp *glreel_stub_targets + 8 * stub(%rip)\n"
#elif defined(__i386__)
#define GLREEL_STUB                                 \
  "call 1f\n"                                       \
  "1: pop %eax\n"                                   \
  "movb $1, glreel_stub_called + stub - 1b(%eax)\n" \
  "jmp *glreel_stub_targets + 4 * stub - 1b(%eax)\n"
#endif

#if defined(GLREEL_STUB)
#if defined(__ELF__)
[[gnu::visibility("hidden")]]
#endif
extern const char glreel_stubs[] asm("glreel_stubs");
asm(".text\n"
    ".balign 32\n"
    "glreel_stubs:\n"
    ".set stub, 0\n"
    ".rept " GLREEL_TEXT_OF(GLREEL_STUB_COUNT) "\n" GLREEL_STUB
                                               ".balign 32\n"
                                               ".set stub, stub + 1\n"
                                               ".endr\n");
#endif

namespace glreel::shim {
namespace {

constinit Lock watched_lock;
constinit LastingVector<const char*> watched_names;

// Null where there is none. The function then counts as called.
format::Entry stub_at([[maybe_unused]] std::size_t index) {
#if defined(GLREEL_STUB)
  constexpr std::size_t kStubBytes = 32;
  if (index < GLREEL_STUB_COUNT) {
    return format::from_slot<format::Entry>(format::to_slot(glreel_stubs + index * kStubBytes));
  }
#endif
  return nullptr;
}

}  // namespace

format::Entry watch_unknown_function(const char* name, format::Entry real) {
  const Locked locked(watched_lock);
  std::size_t index = 0;
  while (index < watched_names.size() && std::strcmp(watched_names[index], name) != 0) ++index;
  if (index == watched_names.size()) watched_names.push_back(strdup(name));
  const format::Entry stub = stub_at(index);
  if (stub == nullptr) return real;
  glreel_stub_targets[index] = real;
  return stub;
}

void record_unknown_functions() {
  const Locked locked(watched_lock);
  for (std::size_t index = 0; index < watched_names.size(); ++index) {
    if (stub_at(index) == nullptr || glreel_stub_called[index] != 0) {
      record_uncaptured(watched_names[index], "it is not in the GL registry that glreel has");
    }
  }
}

}  // namespace glreel::shim
