#pragma once

// Texturing, the colour sum and fog as a program for the device.

#include "replayer/software/gl/fixed/vertex_stage.h"

namespace glreel::software::gl {

// Sets `draw.fragment`, and says what that program reads. Its other stages must be GLSL or null.
// Bit n of `projective` is set unless texture coordinate n is known to have a q of 1.
VertexNeeds bind_fixed_fragment_stage(Context& context, uint32_t projective, raster::Draw& draw);

}  // namespace glreel::software::gl
