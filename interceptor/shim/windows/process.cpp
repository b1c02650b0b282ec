#include "interceptor/shim/windows/process.h"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "interceptor/shim/lock.h"
#include "interceptor/shim/recording.h"

namespace glreel::shim {
namespace {

constinit std::atomic<bool> is_detaching = false;
constinit std::atomic<void (*)()> thread_exit_callback = nullptr;

const char* lasting_variable(const char* name) {
  const DWORD size = GetEnvironmentVariableA(name, nullptr, 0);
  auto* value = static_cast<char*>(size == 0 ? nullptr : std::calloc(size, 1));
  if (value == nullptr) return "";
  GetEnvironmentVariableA(name, value, size);
  return value;
}

}  // namespace

void windows::read_variable(const char* name, Path& value) {
  wchar_t wide_name[64] = {};
  std::mbstowcs(wide_name, name, std::size(wide_name) - 1);
  const DWORD length = GetEnvironmentVariableW(wide_name, value, kLongestPath);
  if (length == 0 || length >= kLongestPath) value[0] = 0;
}

namespace platform {

const Settings& settings() {
  static constinit Lock lock;
  static constinit Settings known;
  static constinit bool is_known = false;
  const Locked locked(lock);
  if (is_known) return known;
  const windows::KeptError kept;
  known = read_settings(lasting_variable);
  is_known = true;
  return known;
}

void end_process(int status) {
  std::fflush(stdout);
  TerminateProcess(GetCurrentProcess(), status);
  std::abort();
}

// A game has no console, as a rule. DebugView shows the other copy.
void report(const char* format, ...) {
  char text[2048] = "glreel: ";
  const std::size_t prefix = std::strlen(text);
  std::va_list args;
  va_start(args, format);
  std::vsnprintf(text + prefix, sizeof text - prefix - 1, format, args);
  va_end(args);
  text[std::strlen(text)] = '\n';
  DWORD written = 0;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), text, std::strlen(text), &written, nullptr);
  OutputDebugStringA(text);
}

bool is_readable(const void* address, std::uint64_t size) {
  auto at = reinterpret_cast<std::uintptr_t>(address);
  if (size > UINTPTR_MAX - at) return false;
  const windows::KeptError kept;
  for (const std::uintptr_t end = at + size; at < end;) {
    MEMORY_BASIC_INFORMATION region{};
    if (VirtualQuery(reinterpret_cast<void*>(at), &region, sizeof region) == 0 ||
        region.State != MEM_COMMIT || (region.Protect & (PAGE_NOACCESS | PAGE_GUARD)) != 0) {
      return false;
    }
    at = reinterpret_cast<std::uintptr_t>(region.BaseAddress) + region.RegionSize;
  }
  return true;
}

std::uint64_t monotonic_ns() {
  constexpr std::uint64_t kBillion = 1'000'000'000;
  LARGE_INTEGER ticks{};
  LARGE_INTEGER rate{};
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&rate);
  return ticks.QuadPart / rate.QuadPart * kBillion +
         ticks.QuadPart % rate.QuadPart * kBillion / rate.QuadPart;
}

// The shortest sleep is a millisecond, so a shorter one only lets other threads run.
void sleep_us(int microseconds) { Sleep(microseconds < 100 ? 0 : (microseconds + 999) / 1000); }

void at_thread_exit(void (*callback)()) { thread_exit_callback = callback; }

// DllMain runs under the loader's lock, where the driver must not be called.
bool is_exiting() { return is_detaching; }

}  // namespace platform
}  // namespace glreel::shim

extern "C" BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void* /*reserved*/) {
  using namespace glreel::shim;
  if (reason == DLL_PROCESS_ATTACH) {
    // Programs unload opengl32.dll and load it again. The recording has to outlast that.
    HMODULE pinned = nullptr;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       reinterpret_cast<LPCWSTR>(self), &pinned);
  } else if (reason == DLL_THREAD_DETACH && thread_exit_callback != nullptr) {
    is_detaching = true;
    thread_exit_callback.load()();
    is_detaching = false;
  } else if (reason == DLL_PROCESS_DETACH) {
    is_detaching = true;
    finish_recording(kUnknownStatus);
  }
  return TRUE;
}
