#pragma once

#include <memory>
#include "format/summary.h"
#include "replayer/player/backend.h"

namespace glreel::session {

// `gpu` is a number, a part of a name, or empty. Throws Error if there is no such GPU, and
// NoDriver.
std::unique_ptr<player::Backend> open_driver(const std::string& gpu);

// Throws NoDriver if the driver cannot give a context of the trace as much as software can.
void require_contexts(player::Backend& driver, const format::Summary& trace);

}  // namespace glreel::session
