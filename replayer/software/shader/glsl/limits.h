#pragma once

// What shaders and GL's queries are told of this implementation. Where Mesa's llvmpipe has a limit
// that programs size their shaders by, ours is no lower.

#include <cstddef>
#include <cstdint>

namespace glreel::software::shader::glsl {

constexpr int kMaxGenericAttributes = 16;
constexpr int kMaxUniformComponents = 16384;  // Per stage.
constexpr int kMaxUniformLocations = 98304;
constexpr int kMaxUniformBlockSize = 65536;
constexpr int kMaxStageUniformBlocks = 15;
constexpr int kMaxStageComponents = 128;  // Of varyings, into or out of a stage.
constexpr int kMaxGeometryVertices = 1024;
constexpr int kMaxGeometryComponents = 1024;
constexpr int kMaxGeometryInvocations = 32;
constexpr int kMinTexelOffset = -32;
constexpr int kMaxTexelOffset = 31;
constexpr int kMaxCaptureBuffers = 4;
constexpr int kMaxCaptureComponents = 128;

// Bounds on what a hostile text can cost.
constexpr uint32_t kMaxVariableWords = 1 << 18;
constexpr uint32_t kMaxTranslatedWords = 1 << 22;  // After inlining and unrolling.
constexpr uint32_t kMaxNesting = 4096;
constexpr int kMaxExpressionDepth = 100'000;

}  // namespace glreel::software::shader::glsl
