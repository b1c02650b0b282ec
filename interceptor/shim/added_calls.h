#pragma once

// GL calls that the shim puts in the trace, in place of what a window system did.

#include "interceptor/shim/arguments.h"

namespace glreel::shim {

// The driver does not get the call.
template <typename... Args>
void record_added_call(Context& context, format::FunctionId id, Args... args) {
  const format::Slot slots[] = {format::to_slot(args)..., 0};
  Arguments(format::all_functions()[id], slots, context).record(spool::Kind::kCall, false);
}

}  // namespace glreel::shim
