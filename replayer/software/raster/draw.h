#pragma once

// Plain descriptions of work for a Device. Defaults are GL's initial state. Window coordinates
// start at the lower left. No value in here can make a device touch memory outside the given spans
// and images.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "replayer/software/raster/texture.h"
#include "replayer/software/shader/executable.h"

namespace glreel::software::raster {

constexpr int kMaxViewports = 16;
constexpr int kSubpixelBits = 8;
constexpr float kMaxPointSize = 255;
constexpr float kMaxLineWidth = 255;
using shader::kMaxColorTargets;

struct Rect {
  int x = 0, y = 0, width = 0, height = 0;

  bool operator==(const Rect&) const = default;
};

struct Attachment {
  std::shared_ptr<Image> image;  // Null if there is none.
  int layer = 0;                 // The first layer drawn to.
  // A layered cube map is six images: these are then the faces, and `image` is the first of them.
  std::shared_ptr<const TextureView> faces;
  std::optional<Format> format;  // Draw as this format, whose texels are as large as the image's.
  bool opaque = false;           // Blending takes destination alpha as 1, whatever is stored.

  Format drawn_format() const { return format.value_or(image->shape().format); }

  bool operator==(const Attachment&) const = default;
};

// Where draws and clears go. The device cuts the size down to that of the smallest attachment.
// Queued work is split wherever the Framebuffer changes, so leave unused attachments in place.
struct Framebuffer {
  std::array<Attachment, kMaxColorTargets> colors;  // By draw buffer, so by fragment output.
  Attachment depth;
  Attachment stencil;  // May be the same image as `depth`.
  int width = 0;
  int height = 0;
  int layers = 1;  // More than 1 only if layered.
  // Drivers keep windows top row first, which decides ties in lines and where samples lie.
  bool is_window = false;

  bool operator==(const Framebuffer&) const = default;
};

enum class Topology : uint8_t {
  kPoints,
  kLines,
  kLineLoop,
  kLineStrip,
  kTriangles,
  kTriangleStrip,
  kTriangleFan,
  kQuads,
  kQuadStrip,
  kPolygon,
  kLinesAdjacency,
  kLineStripAdjacency,
  kTrianglesAdjacency,
  kTriangleStripAdjacency,
};

enum class AttributeType : uint8_t {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kHalf,
  kFloat,
  kDouble,
  kFixed,
  kInt2101010,
  kUint2101010,
  kFloat111110,
};

// Components beyond `size` read as (0, 0, 0, 1). An element that is not wholly in `data` is zeros.
struct VertexAttribute {
  std::span<const std::byte> data;  // From element 0 to the end of the buffer.
  uint32_t stride = 0;              // In bytes; 0 really is 0.
  uint32_t divisor = 0;
  AttributeType type = AttributeType::kFloat;
  uint8_t size = 0;  // 1 to 4; 0 means that every vertex gets `constant` instead.
  bool normalized = false;
  bool integer = false;  // Reaches the program as an integer, not converted to float.
  bool bgra = false;
  Texel constant{0, 0, 0, 0x3f800000};
};

struct StageBindings {
  std::shared_ptr<const shader::Executable> program;
  std::span<const uint32_t> uniforms;
  std::span<const std::span<const std::byte>> blocks;
  std::span<const TextureBinding> textures;
};

struct Viewport {
  float x = 0, y = 0, width = 0, height = 0;
  float near_depth = 0, far_depth = 1;
  std::optional<Rect> scissor;
};

enum class PolygonMode : uint8_t { kPoint, kLine, kFill };

struct RasterState {
  bool discard = false;  // Stop after transform feedback.

  // Bit n enables clip distance n. Where the program does not write it, it is clip_planes[n] times
  // slot::kClipVertex, or times the position if that is not written either.
  uint8_t clip_enables = 0;
  std::array<std::array<float, 4>, shader::kMaxClipDistances> clip_planes{};
  bool depth_clamp = false;
  bool depth_zero_to_one = false;  // Clip control.
  bool origin_upper_left = false;  // Clip control. The device flips y and the facing itself.

  bool first_vertex_provokes = false;
  bool flat_shade = false;  // For Interpolation::kColor.
  bool two_sided_color = false;
  bool clamp_vertex_color = false;  // Saturates slot::kFrontColor and slot::kBackColor.

  bool front_is_clockwise = false;
  bool cull_front = false;
  bool cull_back = false;
  PolygonMode front_mode = PolygonMode::kFill;
  PolygonMode back_mode = PolygonMode::kFill;
  std::array<bool, 3> offset_enabled{};  // By PolygonMode.
  float offset_factor = 0;
  float offset_units = 0;
  float offset_clamp = 0;
  // 32 rows from y = 0; bit 31 of a row is x = 0. Null if stippling is off.
  const std::array<uint32_t, 32>* polygon_stipple = nullptr;

  float line_width = 1;
  bool line_smooth = false;
  uint16_t line_stipple_pattern = 0xffff;  // All ones if stippling is off.
  uint16_t line_stipple_factor = 1;

  float point_size = 1;
  bool program_point_size = false;  // Use slot::kPointSize, if the program writes it.
  float min_point_size = 0;
  float max_point_size = kMaxPointSize;
  bool point_smooth = false;
  bool point_sprite =
      false;  // An exact square, not one snapped to whole pixels. On in core and ES.
  bool sprite_origin_lower_left = false;
  uint8_t coord_replace = 0;  // Bit n: sprites replace texture coordinate n.

  bool multisample = true;
};

enum class StencilOp : uint8_t {
  kKeep,
  kZero,
  kReplace,
  kIncrement,
  kDecrement,
  kInvert,
  kIncrementWrap,
  kDecrementWrap,
};

struct StencilFace {
  Compare compare = Compare::kAlways;
  StencilOp fail = StencilOp::kKeep;
  StencilOp depth_fail = StencilOp::kKeep;
  StencilOp pass = StencilOp::kKeep;
  uint8_t reference = 0;
  uint8_t compare_mask = 0xff;
  uint8_t write_mask = 0xff;
};

enum class BlendFactor : uint8_t {
  kZero,
  kOne,
  kSrcColor,
  kOneMinusSrcColor,
  kSrcAlpha,
  kOneMinusSrcAlpha,
  kDstAlpha,
  kOneMinusDstAlpha,
  kDstColor,
  kOneMinusDstColor,
  kConstantColor,
  kOneMinusConstantColor,
  kConstantAlpha,
  kOneMinusConstantAlpha,
  kSrc1Color,
  kOneMinusSrc1Color,
  kSrc1Alpha,
  kOneMinusSrc1Alpha,
  kSrcAlphaSaturate,
};

enum class BlendOp : uint8_t { kAdd, kSubtract, kReverseSubtract, kMin, kMax };

struct BlendEquation {
  BlendOp op = BlendOp::kAdd;
  BlendFactor source = BlendFactor::kOne;
  BlendFactor destination = BlendFactor::kZero;

  bool operator==(const BlendEquation&) const = default;
};

struct TargetState {
  bool blend = false;
  BlendEquation color;
  BlendEquation alpha;
  uint8_t write_mask = 0xf;  // Bit 0 is red.
};

// What happens to fragments after their program. Tests with no attachment to use pass.
struct FragmentState {
  bool clamp_color = false;  // Also for float targets; normalised ones always clamp.
  Compare alpha_test = Compare::kAlways;
  float alpha_reference = 0;

  bool alpha_to_coverage = false;
  bool alpha_to_one = false;
  uint32_t sample_mask = ~0U;  // Fold the sample coverage value into this.

  bool stencil_test = false;
  StencilFace stencil_front;
  StencilFace stencil_back;
  bool depth_test = false;
  bool depth_write = true;
  Compare depth_compare = Compare::kLess;

  std::array<TargetState, kMaxColorTargets> targets{};
  Color blend_color{};
  // A truth table, the low four bits of GL's enum: from bit 0, the results for source and
  // destination bits 11, 10, 01 and 00. It replaces blending.
  std::optional<uint8_t> logic_op;
  bool srgb = false;  // Apply the curve of sRGB targets.
};

// One captured component: a slot of the last vertex stage, and its place in a vertex's record.
struct FeedbackOutput {
  uint32_t slot = 0;
  uint32_t buffer = 0;
  uint32_t byte_offset = 0;
};

struct FeedbackBuffer {
  std::span<std::byte> data;  // The room that is left: writing starts at its first byte.
  uint32_t stride = 0;
};

// Samples that passed the depth and stencil tests. Read it with Device::samples_passed.
struct OcclusionQuery {
  uint64_t samples = 0;
  uint64_t last_scene = 0;
};

struct Draw {
  const Framebuffer* framebuffer = nullptr;

  Topology topology = Topology::kTriangles;
  uint32_t first = 0;  // The first vertex, when there are no indices.
  uint32_t count = 0;
  uint32_t index_bytes = 0;            // 1, 2 or 4; 0 if there are no indices.
  std::span<const std::byte> indices;  // From the first index. `count` is cut down to fit.
  int32_t base_vertex = 0;
  std::optional<uint32_t> restart_index;
  uint32_t instance_count = 1;
  uint32_t base_instance = 0;
  std::span<const VertexAttribute> attributes;

  StageBindings vertex;
  StageBindings geometry;  // The program may be null.
  StageBindings fragment;  // The program may be null: then no colour is written.

  // At least one. A viewport index beyond the span selects the first.
  std::span<const Viewport> viewports;
  RasterState raster;
  FragmentState fragment_state;

  std::span<const FeedbackOutput> feedback_outputs;
  std::span<const FeedbackBuffer> feedback_buffers;
  std::shared_ptr<OcclusionQuery> occlusion;
  // One for each output from result::kCounter on, or null. They are up to date when draw() returns.
  std::span<uint32_t* const> counters;
};

struct DrawResult {
  uint64_t primitives_generated = 0;
  uint64_t primitives_written = 0;  // By transform feedback; only whole primitives are.
  uint64_t vertices_written = 0;
};

// Clears every layer and sample of the framebuffer.
struct Clear {
  const Framebuffer* framebuffer = nullptr;
  std::optional<Rect> scissor;
  std::array<uint8_t, kMaxColorTargets> color_masks{};  // Bit 0 is red; 0 leaves the target alone.
  Texel color{};
  bool srgb = false;  // Apply the curve of sRGB targets.
  std::optional<float> depth;
  uint8_t stencil_mask = 0;
  uint8_t stencil = 0;
};

}  // namespace glreel::software::raster
