#pragma once

// Limits that more than one topic needs. Each topic keeps its own beside its state.

namespace glreel::software::gl {

constexpr unsigned kMaxVertexAttributes = 16;
constexpr unsigned kMaxFixedTextureUnits = 8;  // Also the sets of texture coordinates.
constexpr unsigned kMaxCombinedTextureUnits = 192;
constexpr unsigned kMaxDrawBuffers = 8;
constexpr unsigned kMaxLights = 8;
constexpr unsigned kMaxClipPlanes = 8;
constexpr unsigned kMaxUniformBufferBindings = 96;
constexpr unsigned kMaxFeedbackBuffers = 4;

// Where the attributes of GL 1.x lie among a vertex program's inputs, after the generic ones.
namespace attribute {
constexpr unsigned kPosition = 0;  // The same as generic attribute 0.
constexpr unsigned kNormal = 16;
constexpr unsigned kColor = 17;
constexpr unsigned kSecondaryColor = 18;
constexpr unsigned kFogCoord = 19;
constexpr unsigned kEdgeFlag = 20;
constexpr unsigned kPointSize = 21;  // GLES 1.1 only.
constexpr unsigned kColorIndex = 22;
constexpr unsigned kTexCoord = 24;  // kMaxFixedTextureUnits of them.
constexpr unsigned kCount = 32;
}  // namespace attribute

}  // namespace glreel::software::gl
