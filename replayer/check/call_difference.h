#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "format/trace_reader.h"

namespace glreel::check {

struct CallDifference {
  struct Side {
    std::uint64_t call = 0;
    std::uint64_t frame = 0;
    std::string text;  // The call or record, or that the trace has ended.
  };
  Side a;
  Side b;
};

// The first place where two traces ask different things of GL. Each thread is compared with its
// counterpart, however the threads interleave. What differs from run to run is ignored: object
// names, uniform locations, addresses, times, and queries, which change nothing.
std::optional<CallDifference> first_call_difference(format::TraceReader& a, format::TraceReader& b);

}  // namespace glreel::check
