#pragma once

// The questions that are answered with pictures.

#include "replayer/session/worker/seeker.h"

namespace glreel::session {

// `reader` stands at the start of the trace.
Report play_trace(const Play& question, format::TraceReader& reader, player::Backend& backend,
                  bool reads_ahead, Connection& connection);

Report take_pictures(const TakePictures& question, Seeker& seeker, Connection& connection);
void send_reference_pictures(const PictureOrder& order, format::TraceReader& reader,
                             Connection& connection);

}  // namespace glreel::session
