#pragma once

#include "format/registry/pixel_size.h"
#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

int integer_state(Context& context, GLenum name);
format::PixelStore unpack_state(Context& context);

}  // namespace glreel::software::gl
