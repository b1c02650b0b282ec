#pragma once

// Display lists. GL 4.6 compatibility, 21.4.

#include <functional>

#include "format/registry/description.h"
#include "format/registry/slots.h"
#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

// Adds a call to the open list, with a copy of the data that it points to. True if the call is to
// be carried out as well.
bool compile_call(Context& context, const format::Function& function, const format::Slot* args);

// For commands that a list holds in another form than they were given in, as it holds the contents
// of vertex arrays. The step is added to the open list, if any, and run unless that list is only
// being compiled.
using ListStep = std::function<GlError(Context&)>;
GlError run_or_compile(Context& context, ListStep step);

}  // namespace glreel::software::gl
