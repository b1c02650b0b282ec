#pragma once

#include <memory>

#include "replayer/player/backend.h"

namespace glreel::testing {

// The native back end behind a front that numbers everything as no driver would: each kind of
// object in each share group in a range of its own, uniform locations descending and far apart,
// block indices shifted, attributes from the top. A number that it did not give out fails the
// test. It has only the functions that the tests use, and only one can exist at a time.
std::unique_ptr<player::Backend> make_renumbering_backend();

}  // namespace glreel::testing
