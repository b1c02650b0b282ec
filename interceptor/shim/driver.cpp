#include "interceptor/shim/driver.h"

#include "interceptor/shim/target.h"

namespace glreel::shim {
namespace {

format::Slot do_nothing() { return 0; }

}  // namespace

constinit Target system_gl_targets[format::kFunctionCount] = {};

format::Entry resolve_entry(const char* name, Target& target, bool nested) {
  platform::resolve(name, target);
  const format::Entry entry = nested ? target.driver : target.next;
  return entry != nullptr ? entry : format::from_slot<format::Entry>(format::to_slot(&do_nothing));
}

format::Entry driver_entry(format::FunctionId id) {
  return entry_for(format::all_functions()[id].name, this_thread.gl_targets[id], true);
}

}  // namespace glreel::shim

// Clang refers to this from the table of an abstract class, and only the C++ runtime defines it.
extern "C" void __cxa_pure_virtual() { __builtin_trap(); }
