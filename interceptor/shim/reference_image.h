#pragma once

#include "interceptor/shim/context.h"

namespace glreel::shim {

// Records the colour buffer of `surface`, read through the current context, whose state is left as
// it was. Does nothing where the context is in no state to read.
void record_reference_image(Context& context, const Surface& surface);

}  // namespace glreel::shim
