#include "replayer/software/gl/fixed/pixel_stage.h"

#include "replayer/software/gl/fixed/expression.h"
#include "replayer/software/gl/vertex/raster_position.h"

namespace glreel::software::gl {
namespace {

constexpr unsigned kDepthInput = 1;

shader::Program generate_pixel_program() {
  namespace slot = shader::slot;
  Generator program(shader::Stage::kVertex);
  const Real4 pixel = program.attribute(attribute::kPosition);
  const auto centre = [](Real corner) { return (corner + 0.5F) * (2 / kPixelViewportSize) - 1; };
  program.output(slot::kPosition, {centre(pixel[0]), centre(pixel[1]),
                                   program.attribute(kDepthInput)[0], program.constant(1)});
  program.output(slot::kFrontColor, program.attribute(attribute::kColor));
  program.output(slot::kFrontColor + 4, program.attribute(attribute::kSecondaryColor));
  program.output(slot::kFogCoord, program.attribute(attribute::kFogCoord)[0]);
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    program.output(slot::kTexCoord + 4 * unit, program.attribute(attribute::kTexCoord + unit));
  }
  return program.builder().finish();
}

struct PixelStage {
  std::shared_ptr<const shader::Executable> program = shader::compile(generate_pixel_program());
};

}  // namespace

void bind_pixel_vertex_stage(Context& context, std::span<const PixelFragment> fragments,
                             VertexInputs& inputs, raster::Draw& draw) {
  const auto member = [&](size_t offset, raster::AttributeType type, uint8_t size) {
    return raster::VertexAttribute{.data = std::as_bytes(fragments).subspan(offset),
                                   .stride = sizeof(PixelFragment),
                                   .type = type,
                                   .size = size};
  };
  auto& attributes = inputs.attributes;
  attributes[attribute::kPosition] =
      member(offsetof(PixelFragment, x), raster::AttributeType::kInt32, 2);
  attributes[kDepthInput] =
      member(offsetof(PixelFragment, depth), raster::AttributeType::kFloat, 1);
  attributes[attribute::kColor] =
      member(offsetof(PixelFragment, color), raster::AttributeType::kFloat, 4);

  const auto& position = context.state<RasterPosition>();
  attributes[attribute::kSecondaryColor] = {.constant = raster::to_texel(position.secondary_color)};
  attributes[attribute::kFogCoord] = {.constant = raster::to_texel({position.distance})};
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    attributes[attribute::kTexCoord + unit] = {.constant =
                                                   raster::to_texel(position.tex_coords[unit])};
  }
  draw.attributes = attributes;
  draw.vertex = {.program = context.state<PixelStage>().program};
}

}  // namespace glreel::software::gl
