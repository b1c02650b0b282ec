// Random scenes that use most of the device must give the same bytes however they are drawn.

#include <gtest/gtest.h>

#include <random>

#include "replayer/software/shader/functions.h"
#include "tests/replayer/software/raster/rig.h"

namespace glreel::software::raster {
namespace {

// The standard fixes this generator's numbers, but not those of its distributions.
class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}

  uint32_t below(uint32_t limit) { return engine_() % limit; }
  bool one_in(uint32_t count) { return below(count) == 0; }
  float between(float low, float high) {
    return low + (high - low) * static_cast<float>(below(4096)) / 4096;
  }
  template <typename Enum>
  Enum up_to(Enum last) {
    return static_cast<Enum>(below(static_cast<uint32_t>(last) + 1));
  }

 private:
  std::mt19937 engine_;
};

TextureBinding random_texture(Dice& dice, Device& device) {
  const bool simple = dice.one_in(2);
  TextureView view{
      simple && !dice.one_in(4) ? TextureKind::k2D : dice.up_to(TextureKind::kRectangle),
      dice.up_to(simple ? Format::kRgba8 : Format::kDepth24Stencil8)};
  const int faces = view.kind == TextureKind::kCube ? 6 : 1;
  for (int i = 0; i < 3 * faces; ++i) {
    const int size = 13 >> (i / faces);
    const int layers = view.kind == TextureKind::k3D                  ? size
                       : faces == 1 && view.kind > TextureKind::kCube ? 6
                                                                      : 1;
    const auto& image = view.images.emplace_back(make_image({view.format, size, size, layers}));
    const Pixels pixels = device.write(*image);
    for (size_t byte = 0; byte < pixels.plane_bytes * layers; ++byte)
      pixels.data[byte] = static_cast<std::byte>(dice.below(256));
  }
  const Wrap last_wrap = simple ? Wrap::kClampToEdge : Wrap::kMirrorClamp;
  Sampler sampler{dice.up_to(Filter::kLinear),
                  dice.up_to(Filter::kLinear),
                  dice.up_to(MipFilter::kLinear),
                  {dice.up_to(last_wrap), dice.up_to(last_wrap), dice.up_to(last_wrap)},
                  dice.one_in(2)};
  sampler.seamless_cube = dice.one_in(2);
  sampler.max_anisotropy = dice.one_in(6) ? 4 : 1;
  return {std::make_shared<TextureView>(view), sampler};
}

Code random_shading(Dice& dice, TextureKind kind) {
  return make_shading([&](shader::Builder& b) {
    const shader::Vec4 in = varyings(
        b, dice.one_in(3) ? shader::Interpolation::kNoPerspective : shader::Interpolation::kSmooth);
    shader::Lookup lookup{
        dice.one_in(2) ? shader::LookupMode::kSample : dice.up_to(shader::LookupMode::kSize), kind,
        0, 0, in};
    if (dice.one_in(3)) lookup.lod = in[3];
    lookup.reference = lookup.ddx[0] = in[2];
    shader::Vec4 color = b.texture(lookup);
    color[1] = b.add(color[1], pow(b, b.abs(in[0]), sin(b, in[1])));
    if (dice.one_in(4)) b.discard_if(b.less(in[3], color[0]));
    if (dice.one_in(8)) b.store_output(shader::result::kDepth, in[2]);
    return color;
  });
}

void randomise_state(Dice& dice, Draw& draw) {
  const auto equation = [&] {
    return BlendEquation{dice.up_to(BlendOp::kMax), dice.up_to(BlendFactor::kSrcAlphaSaturate),
                         dice.up_to(BlendFactor::kSrcAlphaSaturate)};
  };
  FragmentState& state = draw.fragment_state;
  state.targets[0] = {dice.one_in(2), equation(), equation()};
  state.srgb = dice.one_in(2);
  state.depth_test = dice.one_in(2);
  state.depth_compare = dice.up_to(Compare::kAlways);
  state.stencil_test = dice.one_in(4);
  state.stencil_front = {Compare::kNotEqual, dice.up_to(StencilOp::kDecrementWrap),
                         StencilOp::kKeep, StencilOp::kIncrement, 2};
  state.alpha_to_coverage = dice.one_in(4);
  draw.raster.line_smooth = draw.raster.point_smooth = dice.one_in(4);
  draw.raster.line_width = draw.raster.point_size = dice.between(1, 9);
  draw.raster.back_mode = dice.one_in(4) ? PolygonMode::kLine : PolygonMode::kFill;
}

// Returns the FNV-1a hash of the colour and depth images.
uint64_t draw_random_scene(uint32_t seed, const DeviceOptions& options) {
  Dice dice(seed);
  Rig rig({dice.one_in(2) ? Format::kRgba8 : dice.up_to(Format::kR11G11B10Float), 132, 72, 1,
           dice.one_in(4) ? 4 : 1},
          options);
  rig.add_depth_stencil();
  for (int i = 0; i < 8; ++i) {
    const TextureBinding texture = random_texture(dice, *rig.device);
    rig.state.fragment.textures = {&texture, 1};
    rig.state.fragment.program = random_shading(dice, texture.view->kind);
    randomise_state(dice, rig.state);
    // One draw of small triangles is large enough to be shared among threads.
    const bool is_mesh = i == 0 && seed % 8 == 0;
    std::vector<TestVertex> vertices(is_mesh ? 15000 : 12);
    Color centre{0, 0, 0, 1};
    for (size_t v = 0; v < vertices.size(); ++v) {
      if (is_mesh && v % 3 == 0) centre = {dice.between(-1, 1), dice.between(-1, 1), 0, 1};
      for (size_t c = 0; c < 4; ++c) {
        vertices[v].position[c] = centre[c] + dice.between(-1.2F, 1.2F) * (is_mesh ? 0.03F : 1);
        vertices[v].value[c] = dice.between(-2, 3);
      }
    }
    rig.draw(is_mesh ? Topology::kTriangles : dice.up_to(Topology::kTriangleStripAdjacency),
             vertices);
    if (dice.one_in(2)) rig.device->flush();
  }
  uint64_t hash = 0xcbf29ce484222325;
  for (Image* image : {rig.framebuffer.colors[0].image.get(), rig.framebuffer.depth.image.get()}) {
    const std::byte* const bytes = rig.device->read(*image).data;
    for (size_t i = 0, size = image->bytes(); i < size; ++i)
      hash = (hash ^ static_cast<uint8_t>(bytes[i])) * 0x100000001b3;
  }
  return hash;
}

constexpr uint32_t kScenes = 48;

// This says nothing about what is right, only that no compiler or machine sees anything else. After
// a change that is meant to move bits, take the new number once GCC and Clang agree on it.
TEST(SameBits, WithEveryCompiler) {
  uint64_t checksum = 0;
  for (uint32_t seed = 0; seed < kScenes; ++seed)
    checksum = checksum * 31 + draw_random_scene(seed, {});
  EXPECT_EQ(checksum, 12337421860628799555U);
}

TEST(SameBits, AtEverySimdLevelAndThreadCount) {
  uint64_t previous = 0;
  for (uint32_t seed = 0; seed < kScenes; ++seed) {
    const uint64_t expected = draw_random_scene(seed, {1, SimdLevel::kScalar});
    EXPECT_NE(expected, previous) << "scene " << seed << " draws nothing";
    previous = expected;
    for (const DeviceOptions& options : {DeviceOptions{2, SimdLevel::kSse4},
                                         {5, SimdLevel::kAvx2},
                                         {1, SimdLevel::kAvx512},
                                         {5, SimdLevel::kAvx512}}) {
      EXPECT_EQ(draw_random_scene(seed, options), expected)
          << "scene " << seed << ", " << options.threads << " threads, level "
          << static_cast<int>(*options.simd);
    }
  }
}

}  // namespace
}  // namespace glreel::software::raster
