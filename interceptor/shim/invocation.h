#pragma once

// The path of a GL call through the shim. The generated wrappers pack their arguments into slots
// and come here.

#include "format/registry/description.h"
#include "format/registry/slots.h"

namespace glreel::shim {

struct Context;

struct Invocation;

// What runs in place of the driver. It borrows the function object that it is made from.
class DriverCall {
 public:
  template <typename Function>
  DriverCall(const Function& function)
      : function_(&function), call_([](const void* erased, Invocation& call) {
          (*static_cast<const Function*>(erased))(call);
        }) {}

  void operator()(Invocation& call) const { call_(function_, call); }

 private:
  const void* function_;
  void (*call_)(const void*, Invocation&);
};

// A call that is being recorded. A hook does its own work around run(), which it calls once.
struct Invocation {
  const format::Function& function;
  format::Slot* args;  // A hook may change them.
  Context& context;
  format::Slot result = 0;

  // Records the call and has the driver run it. Inputs are published before the driver runs. A call
  // with outputs takes its place in the order of calls when it returns.
  void run();
  // With `driver` in place of the driver.
  void run_with(DriverCall driver);
  // Calls the driver, and does no more.
  static void forward(Invocation& call);
};

using Hook = void (*)(Invocation&);

// `hook` may be null.
format::Slot intercept(format::FunctionId id, format::Slot* args, Hook hook);
// A shorter way for a function with no pointer, no result and no hook, which does not draw.
void intercept_scalars(format::FunctionId id, const format::Slot* args);

// Records the drawable's size, if the drawing that follows finds it changed.
void prepare_to_draw(Context& context);

}  // namespace glreel::shim
