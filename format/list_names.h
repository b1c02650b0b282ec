#pragma once

#include <cstdint>
#include <vector>

#include "format/call.h"

namespace glreel::format {

// The numbers that a glCallLists call adds to the list base.
std::vector<std::uint32_t> list_offsets(const Call& call);

}  // namespace glreel::format
