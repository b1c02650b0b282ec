#pragma once

#include "format/function_ids.h"
#include "format/spool/layout.h"
#include "interceptor/shim/platform.h"

namespace glreel::shim {

struct Context;

// Where GL calls go, by function id, unless the context is from a library of the program's own.
extern Target system_gl_targets[format::kFunctionCount];

struct Thread {
  Context* context = nullptr;  // Calls made without one do nothing, and are not recorded.
  Target* gl_targets = system_gl_targets;  // Those of the context.
  // Inside a call of the program's. Calls made from there, by the driver, an overlay or a debug
  // callback, go straight to the driver.
  bool busy = false;
  std::uint32_t id = 0;  // 0 until it first writes to the spool.
  spool::ThreadSlot* slot = nullptr;
};

// The initial-exec model needs no call into the dynamic linker.
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Thread this_thread;

// Marks the thread busy for the length of a call.
class BusyScope {
 public:
  BusyScope() : nested_(this_thread.busy) { this_thread.busy = true; }
  ~BusyScope() { this_thread.busy = nested_; }
  BusyScope(const BusyScope&) = delete;
  BusyScope& operator=(const BusyScope&) = delete;

  bool is_nested() const { return nested_; }

 private:
  bool nested_;
};

}  // namespace glreel::shim
