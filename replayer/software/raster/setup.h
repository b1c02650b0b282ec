#pragma once

#include <cstdint>
#include <vector>

#include "replayer/software/raster/assembly.h"
#include "replayer/software/raster/kernels.h"

namespace glreel::software::raster {

struct SetupJob {
  const Draw* draw = nullptr;
  const Mesh* mesh = nullptr;  // Triangles will point to it.
  const Primitives* primitives = nullptr;
  uint32_t* stipple_counter = nullptr;  // Only used if lines are stippled.
};

// Projects, clips and culls shaded primitives, and appends their triangles to `out`. `scratch` is
// the thread's own.
void set_up_primitives(const SetupJob& job, const Kernels& kernels, std::vector<float>& scratch,
                       Arena& arena, std::vector<const Triangle*>& out);

}  // namespace glreel::software::raster
