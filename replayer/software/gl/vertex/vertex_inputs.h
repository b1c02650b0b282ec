#pragma once

// What a draw hands to the vertex stage.

#include <array>
#include <optional>
#include <span>
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {

// Which vertices are drawn. The members mean what they do in raster::Draw.
struct Geometry {
  GLenum mode = GL_POINTS;
  uint32_t first = 0;
  uint32_t count = 0;
  uint32_t index_bytes = 0;
  std::span<const std::byte> indices;
  int32_t base_vertex = 0;
  std::optional<uint32_t> restart_index;
  uint32_t instance_count = 1;
  uint32_t base_instance = 0;
};

// Where their attributes come from. Those that are not arrays take their current values.
struct VertexInputs {
  uint32_t arrays = 0;     // Bit n: attributes[n] has been filled in.
  uint32_t materials = 0;  // Bit n: material n is among the arrays. See immediate.h.
  std::array<raster::VertexAttribute, attribute::kCount> attributes;
};

}  // namespace glreel::software::gl
