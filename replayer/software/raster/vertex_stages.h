#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "replayer/software/raster/assembly.h"
#include "replayer/software/raster/kernels.h"

namespace glreel::software::raster {

// Runs vertex and geometry programs. Each thread has one.
class VertexStages final : private shader::ShaderCallbacks {
 public:
  explicit VertexStages(const Kernels& kernels) : kernels_(kernels) {}

  // Shades the vertices that the primitives use, and makes their corners indices into the result.
  Mesh shade_vertices(const Draw& draw, const BoundProgram& program, uint32_t instance,
                      Primitives& primitives, Arena& arena);

  // Replaces the primitives by those that the geometry program makes of them.
  Mesh shade_geometry(const Draw& draw, const BoundProgram& program, const Mesh& input,
                      Primitives& primitives, Arena& arena);

  shader::Batch& batch() { return batch_; }

 private:
  // A vertex that a geometry program emitted. Its outputs are in `emitted_words_`.
  struct Emitted {
    uint32_t index = 0;
    bool begins_strip = false;
  };

  void look_up(const shader::LookupStep& lookup, shader::Batch& batch) override;
  void emit_vertex(shader::LaneMask lanes, shader::Batch& batch) override;
  void end_primitive(shader::LaneMask lanes) override;

  void find_unique_vertices(std::vector<uint32_t>& corners);
  void run(const BoundProgram& program, uint32_t count);
  void load_geometry_inputs(const Draw& draw, const Mesh& input, const Primitives& primitives,
                            uint32_t first, uint32_t count);
  void add_strips(const Draw& draw, std::span<const Emitted> vertices, Primitives& out);
  void clamp_colors(const Draw& draw, const shader::Executable& program, const Mesh& mesh) const;

  const Kernels& kernels_;
  shader::Batch batch_;
  const BoundTexture* const* textures_ = nullptr;

  std::vector<uint32_t> ids_;
  std::vector<uint32_t> recent_;  // A hash table of indices into `ids_`.

  std::vector<uint32_t> emitted_words_;
  uint32_t emitted_count_ = 0;
  std::array<std::vector<Emitted>, shader::kBatchLanes> emitted_;  // By lane.
  shader::LaneMask strip_open_ = 0;
};

// Transform feedback (GL 4.6, 13.3): appends whole primitives while all buffers have room, and
// counts them in `result`.
void capture_primitives(const Draw& draw, const Mesh& mesh, const Primitives& primitives,
                        DrawResult& result);

}  // namespace glreel::software::raster
