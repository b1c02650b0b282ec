#pragma once

#include <cstdint>

#include "format/registry/description.h"

namespace glreel::format {

// The buffer target behind a pointer's binding; 0 for kNone and kAlways.
std::uint32_t target_of(Binding binding);

// The name under which glGetIntegerv gives the buffer bound to a target; 0 for an unknown target.
std::uint32_t binding_query_of(std::uint32_t target);

}  // namespace glreel::format
