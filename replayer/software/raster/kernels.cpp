#include "replayer/software/raster/kernels.h"

namespace glreel::software::raster {

GLREEL_FOR_EACH_SIMD_LEVEL(void look_up(const BoundTexture*, const shader::LookupStep&,
                                        shader::Batch&))
GLREEL_FOR_EACH_SIMD_LEVEL(void project(const Projection&))
GLREEL_FOR_EACH_SIMD_LEVEL(void saturate_column(uint32_t*, uint32_t))
GLREEL_FOR_EACH_SIMD_LEVEL(void draw_tile(const TileJob&, TileMemory&))

Kernels kernels_for(shader::SimdLevel level) {
  return {shader::engine_for(level), GLREEL_AT_SIMD_LEVEL(level, look_up),
          GLREEL_AT_SIMD_LEVEL(level, project), GLREEL_AT_SIMD_LEVEL(level, saturate_column),
          GLREEL_AT_SIMD_LEVEL(level, draw_tile)};
}

}  // namespace glreel::software::raster
