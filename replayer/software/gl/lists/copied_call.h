#pragma once

#include <array>
#include <vector>

#include "replayer/software/gl/lists/display_list.h"

namespace glreel::software::gl {

// In words, so that it is aligned for any type. Moving it keeps its address.
using CopiedData = std::vector<uint64_t>;

// A call that no longer depends on the caller's memory or on client state.
struct CopiedCall {
  std::array<format::Slot, format::kMaxParameters> args{};
  std::vector<CopiedData> data;  // What `args` point to.
  ListStep step;                 // If set, it is run in place of the plain call.
};

CopiedCall copy_call(Context& context, const format::Function& function, const format::Slot* args);

// Calls on proxy textures are carried out at once, and never compiled.
bool tests_a_proxy(const format::Function& function, const format::Slot* args);

}  // namespace glreel::software::gl
