#pragma once

// Calls that change GL's state, for property tests.

#include "tests/support/trace_builder.h"

namespace glreel::session {

struct CallKind {
  const char* function;
  // A regular expression for the state that it can set, besides any that its arguments name.
  const char* sets;
  std::vector<std::vector<testing::Arg>> choices;  // For each parameter.
};

// Opens a window, and makes the objects that the random calls use.
void add_prelude(testing::TraceBuilder& trace);
// Some have arguments that GL rejects.
const CallKind& add_random_call(testing::TraceBuilder& trace, std::uint32_t seed);

}  // namespace glreel::session
