#pragma once

// Primitive assembly (GL 4.6, 10.1): from a draw's indices to points, lines and triangles.

#include <cstdint>
#include <vector>

#include "replayer/software/raster/draw.h"

namespace glreel::software::raster {

// Corners keep their winding, and are turned so that the provoking vertex is the first or the last
// one, as RasterState::first_vertex_provokes says.
struct Primitives {
  // Bit n: the edge from corner n is an edge of the polygon, not a diagonal.
  static constexpr uint8_t kAllEdges = 7;
  static constexpr uint8_t kRestartsStipple = 8;
  static constexpr uint8_t kObeysEdgeFlags = 16;

  uint32_t size = 0;  // Corners to a primitive.
  std::vector<uint32_t> corners;
  std::vector<uint8_t> flags;
  uint32_t first_index = 0;  // Within the draw.
  uint32_t id_shift = 0;     // 1 where two triangles make a quad.

  uint32_t count() const { return static_cast<uint32_t>(flags.size()); }
  uint32_t id(uint32_t primitive) const { return (first_index + primitive) >> id_shift; }
};

// Gives any range of a draw's primitives, so that threads can take one each.
class Assembler {
 public:
  // Adjacent vertices are left out unless the draw has a geometry program.
  void start(const Draw& draw);

  uint32_t count() const { return count_; }
  // Corners are vertex ids, with the base vertex added.
  void assemble(uint32_t first, uint32_t count, Primitives& out) const;

 private:
  // Indices between two restarts.
  struct Run {
    uint32_t start = 0;
    uint32_t length = 0;
    uint32_t first_primitive = 0;
  };

  void add_run(uint32_t start, uint32_t length);

  const Draw* draw_ = nullptr;
  std::vector<Run> runs_;
  uint32_t count_ = 0;
};

}  // namespace glreel::software::raster
