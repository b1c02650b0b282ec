#pragma once

#include "replayer/software/gl/buffers/buffer.h"

namespace glreel::software::gl {

// Null if there is no such target.
std::shared_ptr<Buffer>* buffer_binding(Context& context, GLenum target);

// For direct state access. Null if the name is not in use; a reserved name gets its object.
const std::shared_ptr<Buffer>& named_buffer(Context& context, GLuint name);

}  // namespace glreel::software::gl
