#pragma once

// All that the shim needs from the operating system. The files in this folder use nothing else, so
// a port supplies these functions and the hooks of its window system.

#include <atomic>
#include <cstdint>

#include "format/registry/dispatch.h"
#include "format/spool/layout.h"

#if defined(_WIN32)
#define GLREEL_EXPORT extern "C"  // windows/exports.def picks those that are exported.
#define GLREEL_APIENTRY __stdcall
#else
#define GLREEL_EXPORT extern "C" [[gnu::visibility("default")]]
#define GLREEL_APIENTRY
#endif

namespace glreel::shim {

// Where a call goes after the shim. Both are null until they are first needed.
struct Target {
  std::atomic<format::Entry> next;    // Another program's hook, or else the driver.
  std::atomic<format::Entry> driver;  // For calls made inside a call, which must not loop.
};

struct Settings {
  std::uint64_t max_frames = 0;  // 0 for no limit.
  const char* reference = "";    // A set of frames, as the command line writes it.
  bool is_portable = false;
  int version_cap = 0;                 // 33 for 3.3, or 0 for none.
  const char* hidden_extensions = "";  // With commas between them.
  const char* write_tracking = "";
};

// `variable` gives the value of an environment variable for good, or "".
Settings read_settings(const char* (*variable)(const char* name));

namespace platform {

const Settings& settings();

// Fills in `target`. Leaves it empty when no driver has the function.
void resolve(const char* name, Target& target);

// Creates a spool and sees that it gets a collector, or creates a log and starts compressing it.
// Null, after a message, if there can be neither.
spool::Header* open_spool();
bool collector_is_alive();
// Tells the user that recording has stopped for want of a collector, unless a launcher will.
void report_lost_collector();
// Waits for the trace to be whole, unless a launcher will. Finishes a log.
void wait_for_collector();
[[noreturn]] void end_process(int status);

// Prints a line on standard error.
[[gnu::format(printf, 1, 2)]] void report(const char* format, ...);

// Costs a system call.
bool is_readable(const void* address, std::uint64_t size);
std::uint64_t monotonic_ns();
// Never a point at which the thread can be cancelled.
void sleep_us(int microseconds);
// `callback` runs on this thread when it ends, or when it ends the process: in that case before
// any library is torn down. It is the same for all threads.
void at_thread_exit(void (*callback)());
// Whether exit handlers may have run. The driver's own free tables that it needs to read pixels.
bool is_exiting();

}  // namespace platform
}  // namespace glreel::shim
