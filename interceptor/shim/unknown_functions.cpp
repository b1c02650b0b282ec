#include "interceptor/shim/unknown_functions.h"

#include <cstring>
#include <string_view>

#include "interceptor/shim/buffers/buffer_use.h"
#include "interceptor/shim/buffers/shader_buffers.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/lock.h"
#include "interceptor/shim/thread.h"

#define GLREEL_STUB_COUNT 2048
#define GLREEL_QUOTE(text) #text
#define GLREEL_TEXT_OF(macro) GLREEL_QUOTE(macro)

// Notes the call, and gives the function to go on to. Named for the assembler, to which some
// systems would give an underscore.
[[gnu::used]] glreel::format::Entry glreel_stub_called(std::size_t index) asm("glreel_stub_called");

// A stub leaves every register that can hold an argument as it was, so it suits any signature. The
// x86-64 one suits the conventions of both Linux and Windows.
#if defined(__x86_64__)
#define GLREEL_STUB_INDEX "movl $stub, %r11d\n"
#define GLREEL_STUB_BODY                      \
  ".irp r, rax, rdi, rsi, rdx, rcx, r8, r9\n" \
  "push %\\r\n"                               \
  ".endr\n"                                   \
  "sub $160, %rsp\n"                          \
  ".irp n, 0, 1, 2, 3, 4, 5, 6, 7\n"          \
  "movups %xmm\\n, 32 + 16 * \\n(%rsp)\n"     \
  ".endr\n"                                   \
  "mov %r11, %rdi\n"                          \
  "mov %r11, %rcx\n"                          \
  "call glreel_stub_called\n"                 \
  "mov %rax, %r11\n"                          \
  ".irp n, 0, 1, 2, 3, 4, 5, 6, 7\n"          \
  "movups 32 + 16 * \\n(%rsp), %xmm\\n\n"     \
  ".endr\n"                                   \
  "add $160, %rsp\n"                          \
  ".irp r, r9, r8, rcx, rdx, rsi, rdi, rax\n" \
  "pop %\\r\n"                                \
  ".endr\n"                                   \
  "jmp *%r11\n"
#elif defined(__i386__)
#define GLREEL_STUB_INDEX "movl $stub, %eax\n"
#define GLREEL_STUB_BODY      \
  "sub $8, %esp\n"            \
  "push %eax\n"               \
  "call glreel_stub_called\n" \
  "add $12, %esp\n"           \
  "jmp *%eax\n"
#endif

#if defined(GLREEL_STUB_BODY)
#if defined(__ELF__)
[[gnu::visibility("hidden")]]
#endif
extern const char glreel_stubs[] asm("glreel_stubs");
// clang-format off
asm(".text\n"
    "glreel_stub_body:\n" GLREEL_STUB_BODY
    ".balign 16\n"
    "glreel_stubs:\n"
    ".set stub, 0\n"
    ".rept " GLREEL_TEXT_OF(GLREEL_STUB_COUNT) "\n" GLREEL_STUB_INDEX
    "jmp glreel_stub_body\n"
    ".balign 16\n"
    ".set stub, stub + 1\n"
    ".endr\n");
// clang-format on
#endif

namespace glreel::shim {
namespace {

struct Watched {
  const char* name;
  format::Entry real;
  bool was_called;
};

constinit Lock watched_lock;
constinit LastingVector<Watched> watched_functions;

// How the names of harmless functions of GLX, EGL and WGL begin, after that prefix. An image or a
// stream that these make is named when GL comes to use it.
constexpr std::string_view kHarmlessVerbs[] = {
    "Get",
    "Query",
    "Choose",
    "Is",
    "Enum",
    "Initialize",
    "BindAPI",
    "Wait",
    "SwapInterval",
    "Delay",
    "Join",
    "BindSwap",
    "ResetFrame",
    "Select",
    "Label",
    "Debug",
    "Destroy",
    "Release",
    "Free",
    "Unbind",
    "CreateImage",
    "CreateDRM",
    "CreateWayland",
    "BindWayland",
    "Export",
    "Dup",
    "ClientWait",
    "Signal",
    "Surface",
    "SetDamage",
    "SetBlobCache",
    "Presentation",
    "ProgramCache",
    "CopyBuffers",
    "PrepareSwap",
    "BeginFrame",
    "EndFrame",
    "AllocateMemory",
    "SetGamma",
    "CreateDevice",
    "CreatePbufferARB",
};

// Null where there is none. The function then counts as called.
format::Entry stub_at([[maybe_unused]] std::size_t index) {
#if defined(GLREEL_STUB_BODY)
  constexpr std::size_t kStubBytes = 16;
  if (index < GLREEL_STUB_COUNT) {
    return format::from_slot<format::Entry>(format::to_slot(glreel_stubs + index * kStubBytes));
  }
#endif
  return nullptr;
}

format::Entry note_call(std::size_t index) {
  watched_lock.lock();
  const Watched function = watched_functions[index];
  watched_functions[index].was_called |= !this_thread.busy;
  watched_lock.unlock();
  // It may be a new kind of draw.
  if (this_thread.context != nullptr && !this_thread.busy &&
      std::strncmp(function.name, "glGet", 5) != 0) {
    const BusyScope busy;
    before_gl_reads_all(*this_thread.context);
    before_shaders_run(*this_thread.context);
  }
  return function.real;
}

}  // namespace

bool is_window_system_function(std::string_view name) {
  return name.starts_with("glX") || name.starts_with("egl") || name.starts_with("wgl");
}

bool needs_watching(const char* name) {
  if (!is_window_system_function(name)) {
    return std::strncmp(name, "gl", 2) == 0 && name[2] >= 'A' && name[2] <= 'Z';
  }
  const std::string_view verb = name + 3;
  return std::ranges::none_of(kHarmlessVerbs,
                              [&](std::string_view start) { return verb.starts_with(start); });
}

format::Entry watch_unknown_function(const char* name, format::Entry real) {
  if (real == nullptr || !needs_watching(name)) return real;
  const Locked locked(watched_lock);
  const auto is_it = [&](const Watched& known) {
    return known.real == real && std::strcmp(known.name, name) == 0;
  };
  const std::size_t index =
      std::ranges::find_if(watched_functions, is_it) - watched_functions.begin();
  const format::Entry stub = stub_at(index);
  if (index == watched_functions.size()) {
    watched_functions.push_back({strdup(name), real, stub == nullptr});
  }
  return stub != nullptr ? stub : real;
}

void record_unknown_functions() {
  const Locked locked(watched_lock);
  for (const Watched& function : watched_functions) {
    if (!function.was_called) continue;
    record_uncaptured(function.name, is_window_system_function(function.name)
                                         ? "glreel does not follow what this call does to GL"
                                         : "it is not in the GL registry that glreel has");
  }
}

}  // namespace glreel::shim

glreel::format::Entry glreel_stub_called(std::size_t index) {
  return glreel::shim::note_call(index);
}
