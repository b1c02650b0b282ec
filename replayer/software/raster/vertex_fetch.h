#pragma once

#include <cstdint>
#include <span>

#include "replayer/software/raster/draw.h"
#include "replayer/software/shader/engine.h"

namespace glreel::software::raster {

// Fills the input registers of the vertex program that `batch` is bound to, one lane for each id.
void fetch_vertices(const Draw& draw, std::span<const uint32_t> ids, uint32_t instance,
                    shader::Batch& batch);

}  // namespace glreel::software::raster
