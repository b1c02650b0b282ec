#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "replayer/software/raster/image.h"
#include "replayer/software/shader/ir.h"

namespace glreel::software::raster {

using shader::TextureKind;

constexpr int kMaxLevels = 15;
constexpr float kMaxAnisotropy = 16;

// In the order of GL's own enums, as are the other enums here and in draw.h where GL's are a run.
enum class Compare : uint8_t {
  kNever,
  kLess,
  kEqual,
  kLessEqual,
  kGreater,
  kNotEqual,
  kGreaterEqual,
  kAlways,
};

enum class Swizzle : uint8_t { kRed, kGreen, kBlue, kAlpha, kZero, kOne };

// A complete texture as shaders see it. It must not change once a draw has used it: make a new one.
// Keep it between draws, since devices cache by its address. The images' texels may change.
struct TextureView {
  TextureKind kind = TextureKind::k2D;
  // How to read the texels: the images' own format or another of the same size, such as its
  // without_srgb(). Depth formats read as (depth, 0, 0, 1).
  Format format = Format::kRgba8;
  bool stencil = false;  // Read a depth-stencil format's stencil, as an integer.
  std::array<Swizzle, 4> swizzle{Swizzle::kRed, Swizzle::kGreen, Swizzle::kBlue, Swizzle::kAlpha};
  // From the base level to the last one used. kCube has six to a level: +X, -X, +Y, -Y, +Z, -Z.
  std::vector<std::shared_ptr<Image>> images;
};

enum class Filter : uint8_t { kNearest, kLinear };
enum class MipFilter : uint8_t { kNone, kNearest, kLinear };
enum class Wrap : uint8_t {
  kRepeat,
  kMirroredRepeat,
  kClampToEdge,
  kClampToBorder,
  kClamp,  // To [0, 1], so that linear filtering reaches half way into the border.
  kMirrorClampToEdge,
  kMirrorClampToBorder,
  kMirrorClamp,
};

struct Sampler {
  Filter mag_filter = Filter::kNearest;
  Filter min_filter = Filter::kNearest;
  MipFilter mip_filter = MipFilter::kNone;
  std::array<Wrap, 3> wrap{};
  bool compare_enabled = false;
  Compare compare = Compare::kLessEqual;
  bool seamless_cube = false;
  float lod_bias = 0;
  float min_lod = -1000;
  float max_lod = 1000;
  float max_anisotropy = 1;
  // Stands in for a stored texel: it is clamped to the format's range, loses the components that
  // the format lacks, and goes through the swizzle.
  Texel border{};

  bool operator==(const Sampler&) const = default;
};

// With no view, or one of another kind than the look-up's, a look-up gives floats (0, 0, 0, 1).
struct TextureBinding {
  std::shared_ptr<const TextureView> view;
  Sampler sampler;
  std::span<const std::byte> buffer;  // The texels of a kBuffer view, which has no images.
};

}  // namespace glreel::software::raster
