#pragma once

#include "cli/json.h"
#include "replayer/session/answers.h"

namespace glreel::cli {

// A number, a boolean or an enum's name; or a list of them.
Json value_json(const state::Value& value);
Json state_json(const session::State& state);

}  // namespace glreel::cli
