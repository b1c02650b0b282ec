#pragma once

// What is binned to tiles. All of it lives in the arenas of a Scene.

#include <array>
#include <cstdint>
#include <span>

#include "replayer/software/raster/bound_texture.h"
#include "replayer/software/raster/target.h"
#include "replayer/software/shader/engine.h"

namespace glreel::software::raster {

using shader::kNoRegister;
using shader::Register;

constexpr int kSubpixels = 1 << kSubpixelBits;
// Primitives are cut to this range of window coordinates. Their edge functions then change by less
// than 2^30 across a tile.
constexpr float kGuardBandMin = -4096;
constexpr float kGuardBandMax = kMaxImageSize + 4096;

// A program with everything that it reads.
struct BoundProgram {
  const shader::Executable* code = nullptr;
  shader::Constants constants;
  const BoundTexture* const* textures = nullptr;  // Set for those that the program reads.
};

// Any comparison of two numbers below 2^31 as one: a - b + bias < limit, wrapping around.
struct RangeTest {
  int32_t bias = 0;
  int32_t limit = 0;
};

struct StencilRecord {
  RangeTest test;
  StencilFace face;
};

struct DepthStencilRecord {
  bool tests_depth = false;
  bool writes_depth = false;
  bool tests_stencil = false;
  RangeTest depth_test;
  uint32_t depth_plane = 0, depth_words = 0;  // Of sample 0, and the step to the next sample's.
  int32_t depth_mask = 0;
  float depth_scale = 0;  // The largest stored value; 0 for float depth, which is its own bits.
  uint32_t stencil_plane = 0, stencil_words = 0;
  int stencil_shift = 0;
  std::array<StencilRecord, 2> stencil;  // Front, back.
};

// When the depth and stencil tests run.
enum class TestOrder : uint8_t {
  kEarly,         // Before shading: the program cannot change their outcome.
  kEarlyAndLate,  // After shading, as it may discard; but what must fail is dropped before.
  kLate,
};

struct ColorRecord {
  const TargetImage* surface = nullptr;
  FormatInfo format;  // With `srgb` set only if the curve applies.
  std::array<Register, 4> source{};
  Texel writable{};
  bool blend = false;
  BlendEquation color, alpha;
  std::optional<uint8_t> logic_op;
  bool reads_destination = false;
  bool is_simple = false;  // Four unsigned bytes, one source and no curve: blended in fixed point.
};

// One input of the fragment program.
struct Varying {
  static constexpr uint16_t kAbsent = shader::Executable::kNotWritten;
  enum class Sprite : uint8_t { kKeep, kS, kT, kFallback };

  Register where = 0;
  std::array<uint16_t, 2> columns{};  // For front and back faces.
  shader::Interpolation interpolation = shader::Interpolation::kSmooth;  // Never kColor.
  bool centroid = false;
  Sprite sprite = Sprite::kKeep;
  float fallback = 0;  // If the column is absent.
};

struct ViewportRecord {
  std::array<float, 3> scale{}, offset{};
  // The guard band in normalised device coordinates: least x, least y, greatest x, greatest y.
  std::array<float, 4> guard{};
  Box scissor;   // For points and lines, which may spill over the viewport.
  Box interior;  // For polygons: the scissor box within the viewport.
  float min_depth = 0, max_depth = 1;
};

// The fragment side of a draw.
struct DrawRecord {
  BoundProgram program;                      // Its code is null if no fragment needs shading.
  std::span<const Varying> smooth_varyings;  // With perspective, and nothing else to consider.
  std::span<const Varying> other_varyings;
  bool uses_centroid = false;
  bool uses_system_values = false;
  uint16_t w_column = Varying::kAbsent;

  const ViewportRecord* viewports = nullptr;
  bool top_edges_inclusive = false;
  bool multisample = false;  // If not, all samples of a pixel lie at its centre.
  uint32_t sample_mask = 0;
  const std::array<uint32_t, 32>* stipple = nullptr;

  TestOrder order = TestOrder::kEarly;
  DepthStencilRecord depth_stencil;
  bool reads_what_it_writes = false;  // After shading: by late tests, or in merging a colour.
  OcclusionQuery* occlusion = nullptr;
  std::span<uint32_t* const> counters;

  bool may_smooth = false;
  bool clamp_color = false;
  bool alpha_to_coverage = false;
  bool alpha_to_one = false;
  Compare alpha_test = Compare::kAlways;
  float alpha_reference = 0;
  float alpha_scale =
      0;  // If not 0, both sides of the test are rounded to multiples of its inverse.
  std::span<const ColorRecord> colors;
  Color blend_color{};

  uint32_t surfaces_used = 0;  // Bits, by index into Target::surfaces.
  uint32_t surfaces_written = 0;
};

// Shaded vertices: a column of `stride` words for each output of the last vertex stage.
struct Mesh {
  const DrawRecord* draw = nullptr;
  uint32_t* words = nullptr;
  uint32_t stride = 0;

  uint32_t* column(uint32_t index) const { return words + size_t{index} * stride; }
};

// A linear function of the distance in pixels from a Triangle's origin.
struct Plane {
  float at_origin, dx, dy;
};

// How much of a pixel a smooth point or line covers.
struct Smoothing {
  Plane across, along;  // Distances from the middle; for a point, in radii.
  // For a line, where its coverage reaches 0. For a point, the first is the squared distance at
  // which its coverage begins to fall.
  float reach_across, reach_along;
};

// What triangles made from one primitive have in common.
struct Source {
  enum Shape : uint8_t { kPolygon, kLine, kPoint, kSprite };

  const Mesh* mesh;
  std::array<uint32_t, 3> vertices;
  uint32_t provoking;
  uint32_t primitive_id;
  uint32_t layer;
  uint8_t viewport;
  bool back_facing;
  Shape shape;
};

struct Command {
  Box box;
  const DrawRecord* draw;  // Null for a ClearCommand.
};

// Points and lines are two of these. Clipping changes only coverage: attributes always come from
// the primitive's own three vertices, weighted by 1 - b1 - b2, b1 and b2. For a point, whose
// vertices are all the same, b1 and b2 are the point coordinates.
struct Triangle : Command {
  int16_t origin_x, origin_y;  // A pixel, whose centre the planes are measured from.
  // Counter-clockwise, in sub-pixels from the centre of pixel (0, 0).
  std::array<int32_t, 3> x, y;
  Plane depth, inverse_w, b1_over_w, b2_over_w;
  Source source;
  const Smoothing* smoothing;
};

struct ClearCommand : Command {
  struct Fill {
    Texel value, bits;
  };
  uint32_t surfaces;  // Bits, by index into Target::surfaces.
  std::array<Fill, kMaxSurfaces> fills;
};

}  // namespace glreel::software::raster
