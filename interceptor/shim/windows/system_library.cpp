#include "interceptor/shim/windows/system_library.h"

#include <cstdlib>
#include <cwchar>

#include "interceptor/shim/driver.h"

namespace glreel::shim {
namespace {

// A 32-bit program is led to SysWOW64 by itself.
HMODULE system_library() {
  static constinit std::atomic<HMODULE> library = nullptr;
  if (library != nullptr) return library;
  constexpr wchar_t kName[] = L"\\opengl32.dll";
  wchar_t path[MAX_PATH + std::size(kName)] = {};
  GetSystemDirectoryW(path, MAX_PATH);
  library = LoadLibraryW(std::wcscat(path, kName));
  if (library == nullptr) {
    platform::report("cannot load %ls (error %lu)", path, GetLastError());
    std::abort();
  }
  return library;
}

format::Entry find_export(const char* name) {
  return reinterpret_cast<format::Entry>(GetProcAddress(system_library(), name));
}

}  // namespace

format::Entry windows::find_extension(const char* name) {
  const auto real =
      reinterpret_cast<decltype(&wglGetProcAddress)>(find_export("wglGetProcAddress"));
  const auto address = reinterpret_cast<std::intptr_t>(real(name));
  // Some drivers give these in place of null.
  return address >= -1 && address <= 3 ? nullptr : reinterpret_cast<format::Entry>(address);
}

void windows::follow_current_driver() {
  static constinit std::atomic<format::Entry> last_mark = nullptr;
  const format::Entry mark = find_extension("wglGetExtensionsStringARB");
  if (mark == nullptr || last_mark.exchange(mark) == mark) return;
  for (const format::Function& function : format::all_functions()) {
    Target& target = system_gl_targets[function.id];
    if (target.driver == nullptr || find_export(function.name) != nullptr) continue;
    if (const format::Entry entry = find_extension(function.name)) {
      target.next = target.driver = entry;
    }
  }
}

void platform::resolve(const char* name, Target& target) {
  const windows::KeptError kept;
  const format::Entry exported = find_export(name);
  target.next = target.driver = exported != nullptr ? exported : windows::find_extension(name);
}

}  // namespace glreel::shim
