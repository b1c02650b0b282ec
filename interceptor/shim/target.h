#pragma once

#include "interceptor/shim/platform.h"

namespace glreel::shim {

// Resolves `target` on first use. Gives a function that does nothing if there is no such function.
format::Entry resolve_entry(const char* name, Target& target, bool nested);

// Where to send a call to `name`. A nested call skips other programs' hooks: it may come from one.
inline format::Entry entry_for(const char* name, Target& target, bool nested) {
  const format::Entry entry =
      (nested ? target.driver : target.next).load(std::memory_order_relaxed);
  return entry != nullptr ? entry : resolve_entry(name, target, nested);
}

}  // namespace glreel::shim
