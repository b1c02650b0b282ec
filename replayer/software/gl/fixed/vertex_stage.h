#pragma once

// Fixed-function vertex processing as a program for the device.

#include "replayer/software/gl/vertex/vertex_inputs.h"

namespace glreel::software::gl {

// What the next stage reads, beside the primary colour.
struct VertexNeeds {
  std::array<uint8_t, kMaxFixedTextureUnits> tex_coords{};  // A mask of s, t, r and q for each.
  bool secondary_color = false;
  bool fog = false;

  static VertexNeeds everything() {
    VertexNeeds needs{.secondary_color = true, .fog = true};
    needs.tex_coords.fill(0xf);
    return needs;
  }
};

// Bit n: fixed function may give texture coordinate n a q other than 1.
uint32_t projective_tex_coords(Context& context, const VertexInputs& inputs);

// Sets `draw.vertex`, and what `draw.raster` says of two-sided colours and point sizes.
void bind_fixed_vertex_stage(Context& context, const VertexInputs& inputs, const VertexNeeds& needs,
                             raster::Draw& draw);

}  // namespace glreel::software::gl
