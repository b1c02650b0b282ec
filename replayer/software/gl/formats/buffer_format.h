#pragma once

// Internal formats as the elements of buffers. GL 4.6, table 8.16, and ARB_texture_buffer_object.

#include "replayer/software/gl/formats/internal_format.h"

namespace glreel::software::gl {

bool is_buffer_format(const InternalFormat& format);

// A buffer holds only the components that the format has, whereas an image of alpha, luminance or
// intensity has four. For RGB the storage has padding, which packed_bytes does not count.
raster::Format packed_storage(const InternalFormat& format);
size_t packed_bytes(const InternalFormat& format);

}  // namespace glreel::software::gl
