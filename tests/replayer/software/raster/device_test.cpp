#include <gmock/gmock.h>

#include <cstdlib>

#include "format/base/error.h"
#include "tests/replayer/software/raster/rig.h"

namespace glreel::software::raster {
namespace {

constexpr Color kRed{1, 0, 0, 1};
constexpr Color kGreen{0, 1, 0, 1};

void set_texel(Device& device, Image& image, int x, int y, const Color& color) {
  store_texel(image.shape().format, to_texel(color), device.write(image).at(x, y));
}

// Samples at the first three components of the vertices' value, at the level in the fourth.
void sample_from(Rig& rig, const TextureBinding& binding) {
  rig.state.fragment.textures = {&binding, 1};
  rig.state.fragment.program = make_shading([&](shader::Builder& b) {
    return b.texture(
        {shader::LookupMode::kLod, binding.view->kind, 0, 0, varyings(b), varyings(b)[3]});
  });
}

TextureBinding binding_of(const std::vector<std::shared_ptr<Image>>& images,
                          TextureKind kind = TextureKind::k2D) {
  TextureView view{kind, images[0]->shape().format};
  view.images = images;
  return {std::make_shared<TextureView>(view)};
}

TEST(Device, AnUnknownSimdLevelIsNamed) {
  setenv("GLREEL_SIMD", "mmx", 1);
  EXPECT_THAT([] { make_device(); }, testing::ThrowsMessage<Error>(testing::HasSubstr("\"mmx\"")));
  unsetenv("GLREEL_SIMD");
}

TEST(Device, QueuedDrawsKeepTheTexelsTheyWereGiven) {
  Rig rig({Format::kRgba8, 2, 1}, {2});
  const auto image = make_image({Format::kRgba8, 1, 1});
  const TextureBinding binding = binding_of({image});
  sample_from(rig, binding);
  for (const int x : {0, 1}) {
    set_texel(*rig.device, *image, 0, 0, x == 0 ? kRed : kGreen);
    rig.viewports[0].scissor = Rect{x, 0, 1, 1};
    rig.fill();
  }
  EXPECT_EQ(rig.pixel(0, 0), kRed);
  EXPECT_EQ(rig.pixel(1, 0), kGreen);
}

TEST(Device, ADrawThatSamplesItsTargetSeesItAsItWasBefore) {
  Rig rig({Format::kRgba32Float, 200, 1}, {2});
  rig.clear({1, 2, 3, 4});
  const TextureBinding binding = binding_of({rig.framebuffer.colors[0].image});
  sample_from(rig, binding);
  rig.add_colors();
  rig.fill({});
  rig.fill({});
  EXPECT_EQ(rig.pixel(199, 0), (Color{4, 8, 12, 16}));
}

TEST(Device, EveryColourFormatIsDrawnAndSampledAsTheScalarCodecHasIt) {
  for (auto format = Format::kR8; format <= Format::kRgb9E5;
       format = static_cast<Format>(static_cast<int>(format) + 1)) {
    const bool is_integer = format_info(format).is_integer();
    const Texel value =
        is_integer ? Texel{3, 300, -70000U, 2} : to_texel({0.3F, -0.6F, 700.1F, 1e-6F});
    std::array<std::byte, 16> stored{};
    store_texel(format, value, stored.data());
    const Texel expected = load_texel(format, stored.data());

    Rig rig({format, 1, 1});
    rig.state.fragment_state.srgb = true;
    rig.state.fragment.program =
        make_shading([](shader::Builder& b) { return varyings(b, shader::Interpolation::kFlat); });
    rig.fill(to_color(value));
    EXPECT_EQ(rig.texel(0, 0), expected) << "drawing to format " << static_cast<int>(format);

    const TextureBinding binding =
        binding_of({rig.framebuffer.colors[0].image}, TextureKind::kRectangle);
    rig.framebuffer.colors[0].image = make_image({Format::kRgba32Uint, 1, 1});
    sample_from(rig, binding);
    rig.fill({});
    EXPECT_EQ(rig.texel(0, 0), expected) << "sampling format " << static_cast<int>(format);
  }
}

TEST(Format, StoresHandCalculatedBits) {
  const std::vector<std::tuple<Format, Color, uint32_t>> cases{
      {Format::kRgb565, {1, 0.5F, 0}, 31 | 32 << 5},
      {Format::kRgbx8, {0.2F, 2, -1, 0}, 0xff00ff33},
      {Format::kSrgba8, {0.5F, 0, 1, 0.5F}, 0x80ff00bc},
      {Format::kRg16Float, {-2, 0x1p-24F}, 0x0001c000},
      {Format::kRg8Snorm, {-2, 1}, 0x7f81},
      {Format::kR11G11B10Float, {1, -1, 1e9F}, 0x3c0 | 0x3dfU << 22},
      {Format::kRgb9E5, {1, 0.5F, 0}, 256 | 128 << 9 | 16U << 27}};
  for (const auto& [format, color, expected] : cases) {
    uint32_t word = 0;
    store_texel(format, to_texel(color), reinterpret_cast<std::byte*>(&word));
    EXPECT_EQ(word, expected) << "format " << static_cast<int>(format);
  }
}

// Both samplers, on a row of two texels, 0 and 1, with a border of 0.4.
TEST(Sampler, WrapModesFilterAsTheSpecificationSays) {
  const std::vector<std::tuple<Wrap, float, float>> cases{
      {Wrap::kRepeat, 0.375F, 0.25F},
      {Wrap::kRepeat, -2.125F, 0.75F},
      {Wrap::kMirroredRepeat, 1.375F, 0.75F},
      {Wrap::kClampToEdge, 1.5F, 1},
      {Wrap::kClampToBorder, 1.125F, 0.55F},
      {Wrap::kClamp, 5, 0.7F},
      {Wrap::kMirrorClampToEdge, -0.625F, 0.75F}};
  for (const Format format : {Format::kR8, Format::kRgba8, Format::kR32Float}) {
    for (const auto& [wrap, s, expected] : cases) {
      Rig rig({Format::kRgba32Float, 1, 1});
      const auto image = make_image({format, 2, 1});
      set_texel(*rig.device, *image, 1, 0, kRed);
      TextureBinding binding = binding_of({image});
      binding.sampler = {Filter::kLinear, Filter::kLinear, MipFilter::kNone, {wrap}};
      binding.sampler.border = to_texel({0.4F});
      sample_from(rig, binding);
      rig.fill({s, 0.5F, 0, 0});
      EXPECT_NEAR(rig.pixel(0, 0)[0], expected, 1 / 255.0)
          << "wrap " << static_cast<int>(wrap) << " at " << s;
    }
  }
}

TEST(Sampler, ASeamlessCubeFiltersAcrossEdgesAndCorners) {
  Rig rig({Format::kRgba32Float, 1, 1});
  std::vector<std::shared_ptr<Image>> faces;
  for (const float value : {1.0F, 2.0F, 4.0F, 8.0F, 16.0F, 32.0F}) {
    faces.push_back(make_image({Format::kR32Float, 1, 1}));
    set_texel(*rig.device, *faces.back(), 0, 0, {value});
  }
  TextureBinding binding = binding_of(faces, TextureKind::kCube);
  binding.sampler = {Filter::kLinear, Filter::kLinear};
  binding.sampler.seamless_cube = true;
  sample_from(rig, binding);
  rig.fill({1, -1, 0, 0});
  EXPECT_FLOAT_EQ(rig.pixel(0, 0)[0], (1 + 8) / 2.0F);
  rig.fill({-1, 1, -1, 0});
  EXPECT_FLOAT_EQ(rig.pixel(0, 0)[0], (2 + 4 + 32) / 3.0F);
}

TEST(Device, DiscardedFragmentsLeaveDepthStencilAndQueriesAlone) {
  Rig rig({Format::kRgba8, 4, 1});
  rig.add_depth_stencil();
  FragmentState& state = rig.state.fragment_state;
  state.depth_test = state.stencil_test = true;
  state.stencil_front.pass = StencilOp::kIncrement;
  state.alpha_test = Compare::kGreater;
  state.alpha_reference = 0.5F;
  rig.state.occlusion = std::make_shared<OcclusionQuery>();
  rig.draw(Topology::kQuads, {rig.at(0, 0, {1, 0, 0, 0}), rig.at(4, 0, kRed), rig.at(4, 1, kRed),
                              rig.at(0, 1, {1, 0, 0, 0})});
  EXPECT_EQ(rig.device->samples_passed(*rig.state.occlusion), 2);
  rig.fill(kGreen, 0.5F);
  EXPECT_EQ(rig.picture()[0], "..##");
  const ConstPixels pixels = rig.device->read(*rig.framebuffer.stencil.image);
  for (int x = 0; x < 4; ++x) {
    EXPECT_EQ(load_stencil(Format::kDepth24Stencil8, pixels.at(x, 0)), 1);
    EXPECT_NEAR(load_depth(Format::kDepth24Stencil8, pixels.at(x, 0)), x < 2 ? 0.75 : 0.5, 1e-6);
  }
}

TEST(Device, GeometryInvocationsChooseViewportsAndLayers) {
  Rig rig({Format::kRgba8, 16, 1, 2});
  rig.framebuffer.layers = 2;
  for (int i = 0; i < kMaxViewports; ++i)
    rig.viewports[i] = {15.0F - static_cast<float>(i), 0, 1, 1};
  rig.state.geometry.program = make_program(shader::Stage::kGeometry, [](shader::Builder& b) {
    b.layout() = {shader::GeometryOutput::kPoints, 1, kMaxViewports};
    const shader::Value id = b.system_value(shader::SystemValue::kInvocationId);
    b.store_output(shader::slot::kPosition + 3, b.input(shader::slot::kPosition + 3));
    b.store_output(shader::slot::kVarying, b.constant(1));
    b.store_output(shader::slot::kViewportIndex, id);
    b.store_output(shader::slot::kLayer, b.op(shader::Op::kURem, id, b.bits(3)));
    b.emit_vertex();
    b.emit_vertex();  // Beyond max_vertices.
  });
  EXPECT_EQ(rig.draw(Topology::kPoints, {{}}).primitives_generated, kMaxViewports);
  EXPECT_EQ(rig.picture()[0], "#..#..#..#..#..#");
  EXPECT_EQ(rig.pixel(14, 0, 1)[0], 1);
}

TEST(Device, FeedbackCapturesWholePrimitivesAcrossRestartsAndBadIndices) {
  Rig rig({Format::kRgba8, 1, 1});
  const std::vector<uint8_t> indices{0, 1, 2, 3, 255, 3, 200, 1, 0};
  std::vector<float> captured(11, -1);
  const FeedbackOutput output{shader::slot::kVarying};
  const FeedbackBuffer buffer{std::as_writable_bytes(std::span(captured)), 4};
  rig.state.feedback_outputs = {&output, 1};
  rig.state.feedback_buffers = {&buffer, 1};
  rig.state.indices = std::as_bytes(std::span(indices));
  rig.state.index_bytes = 1;
  rig.state.count = 1000;
  rig.state.restart_index = 255;
  const DrawResult result =
      rig.draw(Topology::kTriangleStrip, {{{}, {10}}, {{}, {11}}, {{}, {12}}, {{}, {13}}});
  EXPECT_EQ(result.primitives_generated, 4);
  EXPECT_EQ(result.primitives_written, 3);
  EXPECT_THAT(captured, testing::ElementsAre(10, 11, 12, 12, 11, 13, 13, 0, 11, -1, -1));
}

}  // namespace
}  // namespace glreel::software::raster
