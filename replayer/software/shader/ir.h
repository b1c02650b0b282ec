#pragma once

// The shader IR. Fixed-function state and GLSL both become this, through Builder (builder.h).
//
// A program is a flat list of scalar operations on untyped 32-bit values. It is written as if for
// one vertex or fragment; the engine runs it on many lanes at once and turns control flow into
// masks. A boolean is 0 or 0xffffffff. Every operation is defined for every input, and gives the
// same bits on every machine.

#include <array>
#include <cstdint>
#include <vector>

namespace glreel::software::shader {

enum class Stage : uint8_t { kVertex, kGeometry, kFragment };

constexpr uint32_t kMaxAttributes = 32;     // Of four components each.
constexpr uint32_t kMaxTextures = 32;       // Per stage.
constexpr uint32_t kMaxUniformBlocks = 16;  // Per stage.
constexpr uint32_t kMaxColorTargets = 8;
constexpr uint32_t kMaxClipDistances = 8;
constexpr uint32_t kMaxTexCoords = 8;
constexpr uint32_t kMaxCounters = 8;
constexpr uint32_t kMaxVaryingComponents = 256;

// Scalar slots that carry values from one stage to the next. A vertex program's inputs are numbered
// 4 * attribute + component instead. A slot that the stage before did not write reads as 0, or as 1
// if it is the fourth component of a colour or a texture coordinate.
namespace slot {
constexpr uint32_t kPosition = 0;       // 4, clip coordinates.
constexpr uint32_t kClipVertex = 4;     // 4, what RasterState::clip_planes are applied to.
constexpr uint32_t kFrontColor = 8;     // 4 primary, 4 secondary. Fragment programs read these.
constexpr uint32_t kBackColor = 16;     // Likewise; used when RasterState::two_sided_color is set.
constexpr uint32_t kTexCoord = 24;      // 4 * kMaxTexCoords; point sprites may replace them.
constexpr uint32_t kClipDistance = 56;  // kMaxClipDistances.
constexpr uint32_t kPointSize = 64;
constexpr uint32_t kFogCoord = 65;
constexpr uint32_t kEdgeFlag = 66;       // A float; 0 hides the edge that starts at this vertex.
constexpr uint32_t kLayer = 67;          // An integer.
constexpr uint32_t kViewportIndex = 68;  // An integer.
constexpr uint32_t kPrimitiveId = 69;    // An integer, written by geometry programs.
constexpr uint32_t kVarying = 72;        // kMaxVaryingComponents, for the linker to hand out.
constexpr uint32_t kCount = kVarying + kMaxVaryingComponents;
}  // namespace slot

// The outputs of a fragment program. A colour component that is not written is 0, alpha 1; a target
// with no written component is left alone.
namespace result {
constexpr uint32_t kColor = 0;  // 4 * target + component; floats, or integers for integer targets.
constexpr uint32_t kSecondColor = 4 * kMaxColorTargets;  // 4, for dual-source blending.
constexpr uint32_t kDepth = kSecondColor + 4;
constexpr uint32_t kSampleMask = kDepth + 1;
// Integers to add to Draw::counters. A program that has them must not discard.
constexpr uint32_t kCounter = kSampleMask + 1;
constexpr uint32_t kCount = kCounter + kMaxCounters;
}  // namespace result

enum class Interpolation : uint8_t {
  kSmooth,
  kFlat,
  kNoPerspective,
  kColor,  // Flat if RasterState::flat_shade is set, otherwise smooth.
};

enum class SystemValue : uint8_t {
  // Vertex stage; integers. The vertex id includes the base vertex.
  kVertexId,
  kInstanceId,
  // Geometry stage; integers. Fragment programs may read the primitive id too.
  kInvocationId,
  kPrimitiveId,
  // Fragment stage. Window coordinates start at the lower left, pixel centres at halves.
  kFragCoordX,
  kFragCoordY,
  kFragCoordZ,
  kFragCoordW,
  kPointCoordX,
  kPointCoordY,
  kFrontFacing,    // A boolean.
  kLayer,          // An integer.
  kViewportIndex,  // An integer.
  kTargetHeight,   // A float, for shaders that want the origin at the upper left.
  kCount,
};

// clang-format off
enum class Op : uint8_t {
  // Floats, one operand. Round is to nearest even. Saturate clamps to [0, 1] and makes NaN 0.
  kFNeg, kFAbs, kFloor, kCeil, kTrunc, kRound, kFract, kSaturate, kSqrt,
  // Conversions. To integers they truncate and saturate, and NaN gives 0.
  kFToI, kFToU, kIToF, kUToF,
  // Differences within the 2x2 quad; 0 outside the fragment stage.
  kDdx, kDdy,
  // Floats, two operands. Min is `b < a ? b : a`, max is `a < b ? b : a`.
  kFAdd, kFSub, kFMul, kFDiv, kFMin, kFMax,
  // Only "not equal" holds for NaN. For "greater", swap the operands.
  kFEq, kFNe, kFLt, kFLe,
  // Integers, which wrap. Division by zero gives all ones. Remainders take the dividend's sign.
  kIAdd, kISub, kIMul, kIDiv, kUDiv, kIRem, kURem, kIMin, kIMax, kUMin, kUMax,
  kIEq, kINe, kILt, kILe, kULt, kULe,
  // Bits and booleans. Shift counts are taken modulo 32.
  kAnd, kOr, kXor, kShl, kShrLogical, kShrArithmetic,
  // Three operands: `a ? b : c`, and `a * b + c` rounded twice (the passes form it themselves).
  kSelect, kFMulAdd,

  // The rest are made by the Builder method of the same name.
  kConstant,      // immediate: the bits.
  kUniform,       // a: word index.
  kBlockLoad,     // immediate: block; a: byte offset.
  kInput,         // immediate: index into Program::inputs.
  kSystemValue,   // immediate: SystemValue.
  kLoad,          // immediate: variable.
  kStore,         // immediate: variable; a: value.
  kArrayLoad,     // immediate: array; a: index.
  kArrayStore,    // immediate: array; a: index; b: value.
  kTexture,       // immediate: index into Program::lookups.
  kTextureResult, // a: the kTexture; immediate: component.
  kIf,            // a: condition.
  kElse, kEndIf, kLoop, kContinueTarget, kEndLoop, kBlock, kEndBlock,
  kBreak,         // immediate: depth of the loop or block to leave; a: condition.
  kContinue,      // immediate: depth of the loop; a: condition.
  kDiscard,       // a: condition.
  kEmitVertex, kEndPrimitive,
  kEnd,           // Only in bytecode.
};

// clang-format on

// These four depend on the order above. Nothing else does.
constexpr bool is_arithmetic(Op op) { return op <= Op::kFMulAdd; }
// Of an arithmetic operation.
constexpr int operand_count(Op op) { return op < Op::kFAdd ? 1 : op < Op::kSelect ? 2 : 3; }
constexpr bool is_control_flow(Op op) { return op >= Op::kIf && op <= Op::kContinue; }
// It leaves the shader's own code: for the callbacks of whoever runs it, or for good.
constexpr bool leaves_shader(Op op) { return op == Op::kTexture || op >= Op::kEmitVertex; }

// The result of an instruction: its index in Program::code. A default Value means "absent".
struct Value {
  static constexpr uint32_t kNone = ~0U;
  uint32_t id = kNone;

  explicit operator bool() const { return id != kNone; }
  bool operator==(const Value&) const = default;
};
using Vec4 = std::array<Value, 4>;

struct Instruction {
  Op op = Op::kConstant;
  Value a, b, c;
  uint32_t immediate = 0;

  bool operator==(const Instruction&) const = default;
};

enum class TextureKind : uint8_t {
  k1D,
  k2D,
  k3D,
  kCube,
  k1DArray,
  k2DArray,
  kCubeArray,
  kRectangle,
  kBuffer,
  k2DMultisample,
  k2DMultisampleArray,
};

enum class LookupMode : uint8_t {
  kSample,    // Level of detail from the quad (0 outside the fragment stage), plus `lod` as a bias.
  kLod,       // `lod` is the level of detail.
  kGradient,  // Level of detail from `ddx` and `ddy`.
  kFetch,     // Integer coordinates; `lod` is the level or the sample. Outside the image: zeros.
  kGather,    // One component of the four texels that a bilinear look-up of the base level reads.
  kSize,      // Integers: the size of level `lod` as GLSL gives it, and fourth the level count.
};

// One texture look-up. Front ends divide by q themselves for the projective forms.
struct Lookup {
  LookupMode mode = LookupMode::kSample;
  TextureKind kind = TextureKind::k2D;
  uint8_t texture = 0;    // Index into the stage's textures.
  uint8_t component = 0;  // For kGather.
  Vec4 coordinates;       // As in GLSL: the layer follows the last coordinate.
  Value lod;
  // If present and the sampler compares, the comparison's result replaces the texel's first
  // component, before the texture's swizzle.
  Value reference;
  std::array<Value, 3> ddx, ddy;
  std::array<Value, 3> offset;  // Integers, in texels.
};

struct Input {
  uint32_t slot = 0;
  uint8_t vertex = 0;  // Geometry stage: which vertex of the input primitive.
  Interpolation interpolation = Interpolation::kSmooth;  // Fragment stage.
  bool centroid = false;

  bool operator==(const Input&) const = default;
};

struct Output {
  uint32_t slot = 0;
  uint32_t variable = 0;  // Geometry stage: each kEmitVertex reads this.
  Value value;            // Other stages: what the variable held at the end.
};

enum class GeometryOutput : uint8_t { kPoints, kLineStrip, kTriangleStrip };

// What a program declares beside its code.
struct Layout {
  GeometryOutput geometry_output = GeometryOutput::kPoints;
  uint32_t max_vertices = 0;  // Vertices emitted beyond this are dropped.
  uint32_t invocations = 1;
  bool broadcast_color = false;  // Colour 0 goes to every target, as gl_FragColor does.
  bool early_tests = false;      // Depth and stencil are done before the program, whatever it does.
};

struct Program {
  Stage stage = Stage::kVertex;
  Layout layout;
  std::vector<Instruction> code;
  std::vector<Lookup> lookups;
  std::vector<Input> inputs;
  std::vector<Output> outputs;
  std::vector<uint32_t> array_sizes;
  uint32_t variable_count = 0;
};

}  // namespace glreel::software::shader
