#pragma once

#include <optional>
#include "format/gl_api.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// None if it is no type of vertex data.
std::optional<raster::AttributeType> device_attribute_type(GLenum type);

// One element, converted as the device would.
raster::Texel fetch_element(const raster::VertexAttribute& source, uint32_t index);

}  // namespace glreel::software::gl
