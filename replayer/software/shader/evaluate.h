#pragma once

#include <cstdint>

#include "replayer/software/shader/ir.h"

namespace glreel::software::shader {

// One arithmetic operation on one lane. This is the definition that the engine's kernels must match
// bit for bit; it also folds constants and does the work that depends only on uniforms.
uint32_t evaluate(Op op, uint32_t a, uint32_t b, uint32_t c);

}  // namespace glreel::software::shader
