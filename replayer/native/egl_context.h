#pragma once

#include "replayer/native/egl_display.h"

namespace glreel::native {

EGLenum egl_api_of(format::Api api);

// Creates the context that `request` describes or, failing that, the nearest that the driver has,
// and changes `request` to say which. EGL_NO_CONTEXT if it has none of that API.
EGLContext create_nearest_context(const EglDisplay& display, format::ContextCreated& request,
                                  EGLContext shared);

}  // namespace glreel::native
