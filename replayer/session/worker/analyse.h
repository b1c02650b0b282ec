#pragma once

#include "replayer/session/worker/connection.h"

namespace glreel::session {

// Sends frames in batches, and returns the last. `reader` stands at the start of the trace.
Analysis analyse_trace(const Analyse& question, format::TraceReader& reader,
                       Connection& connection);

}  // namespace glreel::session
