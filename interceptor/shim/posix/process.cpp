#include "interceptor/shim/posix/process.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cinttypes>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include "format/spool/environment.h"
#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/posix/rebind.h"
#include "interceptor/shim/recording.h"

extern "C" int __cxa_thread_atexit_impl(void (*callback)(void*), void* argument, void* library);
extern "C" [[gnu::visibility("hidden")]] void* __dso_handle;

namespace glreel::shim {
namespace posix {
namespace {

constinit Process this_process;
// A child of vfork or clone runs no fork handler, and must not end its parent's recording.
constinit pid_t recorded_process = 0;
constinit std::atomic<void (*)()> thread_exit_callback = nullptr;

constinit std::atomic<bool> main_thread_has_ended = false;
[[gnu::tls_model("initial-exec")]] constinit thread_local bool this_thread_has_ended = false;

void on_fork_in_child() {
  recorded_process = getpid();
  forget_recording();
}

void on_process_exit(int status, void* /*unused*/) {
  if (getpid() == recorded_process) finish_recording(status & 0xff);
}

void on_any_thread_exit(void* /*unused*/) {
  if (getpid() == recorded_process) thread_exit_callback.load()();
  this_thread_has_ended = true;
}

[[gnu::format(printf, 1, 2)]] char* new_text(const char* format, ...) {
  std::va_list args;
  va_start(args, format);
  char* text = nullptr;
  if (vasprintf(&text, format, args) < 0) std::abort();
  va_end(args);
  return text;
}

// The environment is read and written directly: shells define their own getenv and setenv, which do
// not work before their main().
char** find_variable(const char* name) {
  const std::size_t size = std::strlen(name);
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    if (std::strncmp(*entry, name, size) == 0 && (*entry)[size] == '=') return entry;
  }
  return nullptr;
}

const char* variable(const char* name) {
  char** entry = find_variable(name);
  return entry == nullptr ? "" : new_text("%s", *entry + std::strlen(name) + 1);
}

void set_variable(const char* name, const char* value) {
  char* text = new_text("%s=%s", name, value);
  if (char** entry = find_variable(name)) {
    *entry = text;
    return;
  }
  std::size_t count = 0;
  while (environ != nullptr && environ[count] != nullptr) ++count;
  auto** grown = static_cast<char**>(std::calloc(count + 2, sizeof(char*)));
  if (grown == nullptr) std::abort();
  for (std::size_t i = 0; i < count; ++i) grown[i] = environ[i];
  grown[count] = text;
  environ = grown;
}

const char* absolute(const char* path) {
  char folder[4096];
  if (path[0] == '/' || getcwd(folder, sizeof folder) == nullptr) return path;
  return new_text("%s/%s", folder, path);
}

std::uint64_t clock_ns(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return now.tv_sec * std::uint64_t{1'000'000'000} + now.tv_nsec;
}

void read_environment() {
  Process& p = this_process;
  p.settings = read_settings(variable);
  p.spool_folder = variable(spool::kSpoolFolderVariable);
  p.launcher_folder = variable(spool::kLauncherFolderVariable);
  p.preloads = variable("LD_PRELOAD");
  p.run_started_ns = std::strtoull(variable(spool::kRunStartedVariable), nullptr, 10);
  if (p.run_started_ns == 0) p.run_started_ns = clock_ns(CLOCK_REALTIME);
  const char* output = variable(spool::kOutputVariable);
  p.output = absolute(output[0] != 0 ? output : new_text("%s.reel", program_invocation_short_name));

  const char* library = realpath(own_path(), nullptr);
  if (const char* name = library != nullptr ? std::strrchr(library, '/') : nullptr) {
    p.collector = new_text("%.*s/../bin/glreel", static_cast<int>(name - library), library);
  }
}

[[gnu::constructor]] void on_load() {
  const KeptErrno kept;
  // The processes that this one starts belong to the same run, wherever their folder is.
  if (find_variable(spool::kRunStartedVariable) == nullptr) {
    set_variable(spool::kRunStartedVariable, new_text("%" PRIu64, process().run_started_ns));
    set_variable(spool::kOutputVariable, process().output);
  }
  rebind_initial_libraries();
  recorded_process = getpid();
  pthread_atfork(nullptr, nullptr, on_fork_in_child);
  // Registered before main(), so it runs after all of the program's own handlers and destructors.
  on_exit(on_process_exit, nullptr);
  __cxa_thread_atexit_impl([](void* /*unused*/) { main_thread_has_ended = true; }, nullptr,
                           &__dso_handle);
}

// Has the kernel read a word, by a call that then fails for another reason.
bool is_page_readable(std::uintptr_t page) {
  constexpr int kNoSuchOperation = -1;
  constexpr std::size_t kKernelMaskBytes = 8;
  syscall(SYS_rt_sigprocmask, kNoSuchOperation, page, nullptr, kKernelMaskBytes);
  return page != 0 && errno != EFAULT;
}

}  // namespace

const Process& process() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, read_environment);
  return this_process;
}

}  // namespace posix

namespace platform {

const Settings& settings() { return posix::process().settings; }

void end_process(int status) {
  // The program's exit handlers are not run: they do not expect to be called from inside a swap.
  std::fflush(stdout);
  _exit(status);
}

void report(const char* format, ...) {
  char text[2048];
  std::va_list args;
  va_start(args, format);
  std::vsnprintf(text, sizeof text, format, args);
  va_end(args);
  dprintf(STDERR_FILENO, "glreel: %s\n", text);
}

bool is_readable(const void* address, std::uint64_t size) {
  const auto begin = reinterpret_cast<std::uintptr_t>(address);
  if (size > UINTPTR_MAX - begin) return false;
  const std::uintptr_t page_size = getpagesize();
  const std::uintptr_t end = begin + size;
  std::uintptr_t page = begin & ~(page_size - 1);
  const posix::KeptErrno kept;
  // This also fails for a device's memory, and on kernels before 5.14.
  if (end - page > page_size &&
      madvise(reinterpret_cast<void*>(page), end - page, MADV_POPULATE_READ) == 0) {
    return true;
  }
  while (page < end && posix::is_page_readable(page)) page += page_size;
  return page >= end;
}

std::uint64_t monotonic_ns() { return posix::clock_ns(CLOCK_MONOTONIC); }

void sleep_us(int microseconds) {
  const posix::KeptErrno kept;
  const timespec pause{0, microseconds * 1000L};
  syscall(SYS_nanosleep, &pause, nullptr);
}

bool is_exiting() { return posix::main_thread_has_ended || posix::this_thread_has_ended; }

void at_thread_exit(void (*callback)()) {
  posix::thread_exit_callback = callback;
  __cxa_thread_atexit_impl(posix::on_any_thread_exit, nullptr, &__dso_handle);
}

}  // namespace platform
}  // namespace glreel::shim
