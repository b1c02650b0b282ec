#pragma once

// What the DLL knows of its process.

#define WIN32_LEAN_AND_MEAN

#include <windows.h>

#include "interceptor/shim/platform.h"

#undef interface

namespace glreel::shim::windows {

inline constexpr DWORD kLongestPath = 4096;
using Path = wchar_t[kLongestPath];

// Empty if it is not set.
void read_variable(const char* name, Path& value);

// Programs look at the last error after a GL call, and the shim's own work must not change it.
class KeptError {
 public:
  KeptError() = default;
  ~KeptError() { SetLastError(error_); }
  KeptError(const KeptError&) = delete;
  KeptError& operator=(const KeptError&) = delete;

 private:
  DWORD error_ = GetLastError();
};

}  // namespace glreel::shim::windows
