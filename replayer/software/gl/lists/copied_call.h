#pragma once

#include "replayer/software/gl/lists/list_commands.h"

namespace glreel::software::gl {

// Adds a call in a form that no longer depends on the caller's memory or on client state.
void copy_call(Context& context, const format::Function& function, const format::Slot* args,
               ListCommands& list);

// Calls on proxy textures are carried out at once, and never compiled.
bool tests_a_proxy(const format::Function& function, const format::Slot* args);

}  // namespace glreel::software::gl
