#pragma once

#include "cli/console.h"
#include "format/json/json.h"

namespace glreel::cli {

using format::Json;
using format::json_text;

inline void print_json(const Json& json) { print_line(json_text(json, 2)); }

}  // namespace glreel::cli
