#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "format/trace_reader.h"
#include "replayer/compare/data_difference.h"

namespace glreel::compare {

// The first of the calls that differ in one way.
struct CallDifference {
  struct Side {
    std::uint64_t call = 0;
    std::uint64_t frame = 0;
    std::string text;  // The call or record, or that the trace has ended.
  };
  enum class Kind { kChanged, kOnlyInA, kOnlyInB };

  Side a;  // Of a call that only the other trace has: what comes in its place.
  Side b;
  Kind kind = Kind::kChanged;
  std::vector<DataDifference> data;
  std::uint64_t count = 1;
};

struct CallDifferences {
  std::vector<CallDifference> listed;  // In the order of the first trace.
  std::uint64_t unlisted = 0;          // Further calls that differ in still other ways.
};

// Where two traces ask different things of GL. Each thread is compared with its counterpart,
// however the threads interleave. What differs from run to run is ignored: object names, uniform
// locations, addresses, times, and queries, which change nothing.
CallDifferences call_differences(format::TraceReader& a, format::TraceReader& b);

}  // namespace glreel::compare
