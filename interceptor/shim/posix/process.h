#pragma once

// What the shim learns from the environment when it is loaded. The program may change its
// environment and folder afterwards.

#include <cerrno>
#include <cstdint>

#include "interceptor/shim/platform.h"

namespace glreel::shim::posix {

// No string is null.
struct Process {
  Settings settings;
  const char* output = "";  // Absolute.
  const char* spool_folder = "";
  const char* launcher_folder = "";
  const char* preloads = "";
  const char* collector = "";  // The glreel program that belongs to this library.
  std::uint64_t run_started_ns = 0;
};

// Also right before the library's constructor has run: another library's may use GL.
const Process& process();

// The shim's own system calls must not change the program's errno.
class KeptErrno {
 public:
  KeptErrno() = default;
  ~KeptErrno() { errno = error_; }
  KeptErrno(const KeptErrno&) = delete;
  KeptErrno& operator=(const KeptErrno&) = delete;

 private:
  int error_ = errno;
};

}  // namespace glreel::shim::posix
