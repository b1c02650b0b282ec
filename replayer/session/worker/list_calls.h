#pragma once

#include "format/open/any_trace.h"
#include "replayer/session/worker/connection.h"

namespace glreel::session {

// Sends lines in batches, and returns the last. A cancelled listing just ends. `reader` stands at
// the start of the trace.
CallLines list_calls(const ListCalls& question, const format::AnyTrace& trace,
                     format::TraceReader& reader, Connection& connection);

}  // namespace glreel::session
