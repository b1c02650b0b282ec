#include "interceptor/shim/unknown_functions.h"

#include <cstring>

#include "interceptor/shim/fact.h"
#include "interceptor/shim/lock.h"

#define GLREEL_STUB_COUNT 512
#define GLREEL_QUOTE(text) #text
#define GLREEL_TEXT_OF(macro) GLREEL_QUOTE(macro)

extern "C" {
[[gnu::used]] volatile char glreel_stub_called[GLREEL_STUB_COUNT];
[[gnu::used]] glreel::format::Entry glreel_stub_targets[GLREEL_STUB_COUNT];
}

#if defined(__x86_64__)
// A stub sets its flag and jumps on. It touches no register, so it suits any signature.
extern "C" [[gnu::visibility("hidden")]] const char glreel_stubs[];
asm(R"(
  .pushsection .text
  .balign 16
glreel_stubs:
  .set stub, 0
  .rept )" GLREEL_TEXT_OF(GLREEL_STUB_COUNT) R"(
  movb $1, glreel_stub_called + stub(%rip)
  jmp *glreel_stub_targets + 8 * stub(%rip)
  .balign 16
  .set stub, stub + 1
  .endr
  .popsection
)");
#endif

namespace glreel::shim {
namespace {

constinit Lock watched_lock;
constinit LastingVector<const char*> watched_names;

// Null where there is none. The function then counts as called.
format::Entry stub_at([[maybe_unused]] std::size_t index) {
#if defined(__x86_64__)
  constexpr std::size_t kStubBytes = 16;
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
