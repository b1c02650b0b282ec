#pragma once

// The path of a GL call through the shim. The generated wrappers pack their arguments into slots
// and come here.

#include "format/registry/description.h"
#include "format/registry/slots.h"

namespace glreel::shim {

struct Context;

// A call that is being recorded. A hook does its own work around run(), which it calls once.
struct Invocation {
  const format::Function& function;
  format::Slot* args;  // A hook may change them.
  Context& context;
  format::Slot result = 0;

  // Records the call and has the driver run it. Inputs are published before the driver runs. A call
  // with outputs takes its place in the order of calls when it returns.
  void run() { run_with(&Invocation::forward); }
  // With `driver` in place of the driver.
  void run_with(void (*driver)(Invocation&));
  // Calls the driver, and does no more.
  static void forward(Invocation& call);
};

using Hook = void (*)(Invocation&);

// `hook` may be null.
format::Slot intercept(format::FunctionId id, format::Slot* args, Hook hook);
// A shorter way for a function with no pointer, no result and no hook, which does not draw.
void intercept_scalars(format::FunctionId id, const format::Slot* args);

// Records what the drawing that follows depends on: the drawable's size and mapped memory.
void prepare_to_draw(Context& context);

}  // namespace glreel::shim
