#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <memory>
#include <vector>

#include "replayer/software/raster/device.h"
#include "replayer/software/shader/builder.h"

namespace glreel::software::raster {

using Code = std::shared_ptr<const shader::Executable>;

inline Code make_program(shader::Stage stage, const std::function<void(shader::Builder&)>& write) {
  shader::Builder builder(stage);
  write(builder);
  return shader::compile(builder.finish());
}

// A fragment program that writes the colour that `write` returns.
inline Code make_shading(const std::function<shader::Vec4(shader::Builder&)>& write) {
  return make_program(shader::Stage::kFragment, [&](shader::Builder& b) {
    const shader::Vec4 color = write(b);
    for (uint32_t c = 0; c < 4; ++c) b.store_output(shader::result::kColor + c, color[c]);
  });
}

inline shader::Vec4 varyings(shader::Builder& b,
                             shader::Interpolation how = shader::Interpolation::kSmooth) {
  shader::Vec4 values;
  for (uint32_t c = 0; c < 4; ++c) values[c] = b.input(shader::slot::kVarying + c, how);
  return values;
}

inline std::shared_ptr<Image> make_image(const ImageShape& shape) {
  return std::make_shared<Image>(shape);
}

struct TestVertex {
  Color position{0, 0, 0, 1};
  Color value{1, 1, 1, 1};
};

// A device with one colour target. Its programs pass each vertex's value on as the colour.
class Rig {
 public:
  explicit Rig(const ImageShape& shape, const DeviceOptions& options = {1})
      : device(make_device(options)) {
    framebuffer.colors[0].image = make_image(shape);
    framebuffer.width = shape.width;
    framebuffer.height = shape.height;
    viewports[0] = {0, 0, static_cast<float>(shape.width), static_cast<float>(shape.height)};
    state.framebuffer = &framebuffer;
    state.viewports = viewports;
    state.vertex.program = make_program(shader::Stage::kVertex, [](shader::Builder& b) {
      for (uint32_t c = 0; c < 4; ++c) {
        b.store_output(shader::slot::kPosition + c, b.input(c));
        b.store_output(shader::slot::kVarying + c, b.input(4 + c));
      }
    });
    state.fragment.program = make_shading([](shader::Builder& b) { return varyings(b); });
  }

  void add_depth_stencil() {
    ImageShape shape = framebuffer.colors[0].image->shape();
    shape.format = Format::kDepth24Stencil8;
    framebuffer.depth.image = framebuffer.stencil.image = make_image(shape);
    Clear clear{&framebuffer};
    clear.depth = 1;
    device->clear(clear);
  }

  void clear(const Color& color = {}) { device->clear({&framebuffer, {}, {0xf}, to_texel(color)}); }

  void add_colors() {
    const BlendEquation sum{BlendOp::kAdd, BlendFactor::kOne, BlendFactor::kOne};
    state.fragment_state.targets[0] = {true, sum, sum};
  }

  DrawResult draw(Topology topology, const std::vector<TestVertex>& vertices) {
    const auto bytes = std::as_bytes(std::span(vertices));
    const std::array<VertexAttribute, 2> attributes{
        {{bytes, sizeof(TestVertex), 0, AttributeType::kFloat, 4},
         {bytes.subspan(16), sizeof(TestVertex), 0, AttributeType::kFloat, 4}}};
    Draw call = state;
    call.topology = topology;
    call.attributes = attributes;
    if (call.count == 0) call.count = static_cast<uint32_t>(vertices.size());
    return device->draw(call);
  }

  // Covers the viewport.
  void fill(const Color& value = {1, 1, 1, 1}, float z = 0) {
    draw(Topology::kQuads, {{{-1, -1, z, 1}, value},
                            {{1, -1, z, 1}, value},
                            {{1, 1, z, 1}, value},
                            {{-1, 1, z, 1}, value}});
  }

  // The vertex at these window coordinates, if the viewport is the whole target.
  TestVertex at(float x, float y, const Color& value = {1, 1, 1, 1}) const {
    return {{2 * x / viewports[0].width - 1, 2 * y / viewports[0].height - 1, 0, 1}, value};
  }

  Texel texel(int x, int y, int layer = 0, int sample = 0) {
    const ConstPixels pixels = device->read(*framebuffer.colors[0].image);
    return load_texel(pixels.shape.format, pixels.at(x, y, layer, sample));
  }
  Color pixel(int x, int y, int layer = 0, int sample = 0) {
    return to_color(texel(x, y, layer, sample));
  }

  // Rows from the top, with '#' wherever red is not 0.
  std::vector<std::string> picture() {
    std::vector<std::string> rows;
    for (int y = framebuffer.height; y-- > 0;) {
      rows.emplace_back();
      for (int x = 0; x < framebuffer.width; ++x) rows.back() += texel(x, y)[0] != 0 ? '#' : '.';
    }
    return rows;
  }

  std::unique_ptr<Device> device;
  Framebuffer framebuffer;
  std::array<Viewport, kMaxViewports> viewports;
  Draw state;
};

inline constexpr std::array kSimdLevels{SimdLevel::kScalar, SimdLevel::kSse4, SimdLevel::kAvx2,
                                        SimdLevel::kAvx512};

}  // namespace glreel::software::raster
