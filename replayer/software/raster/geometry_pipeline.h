#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "replayer/software/raster/scene.h"
#include "replayer/software/raster/scheduler.h"
#include "replayer/software/raster/vertex_stages.h"

namespace glreel::software::raster {

// A draw with everything that it reads, as bound in one scene.
struct BoundDraw {
  const Draw* draw = nullptr;
  BoundProgram vertex;
  BoundProgram geometry;
  const DrawRecord* record = nullptr;  // Null if nothing is rasterized.
};

// Takes a draw from its indices to triangles in a scene's tiles.
//
// The draw is cut into chunks of primitives that are shaded and set up on their own, on any thread,
// and then binned in order. Where the cuts fall does not depend on the number of threads.
class GeometryPipeline {
 public:
  GeometryPipeline(const Kernels& kernels, Scheduler& scheduler, int threads);

  void start(const Draw& draw);
  bool is_done() const { return next_chunk_ == chunk_count_; }
  // Does the next few chunks. The scene may be another one each time.
  void advance(const BoundDraw& bound, Scene& scene);
  const DrawResult& result() const { return result_; }

  Mesh shade_first_vertex(const Draw& draw, const BoundProgram& program, Arena& arena);
  // Whether a program hit the loop limit since the last call.
  bool take_loop_limit();

 private:
  struct Worker {
    explicit Worker(const Kernels& kernels) : stages(kernels) {}

    VertexStages stages;
    Primitives primitives;
    std::vector<float> scratch;
  };

  struct alignas(64) ChunkOutput {
    std::vector<const Triangle*> triangles;
    uint32_t primitives = 0;
    size_t mesh_bytes = 0;
  };

  void process(const BoundDraw& bound, uint64_t chunk, Worker& worker, Arena& arena,
               ChunkOutput& out);
  void bin(const ChunkOutput& output, Scene& scene);

  const Kernels& kernels_;
  Scheduler& scheduler_;
  std::deque<Worker> workers_;
  std::vector<ChunkOutput> outputs_;

  Assembler assembler_;
  uint32_t chunk_size_ = 0;
  uint32_t chunks_per_instance_ = 0;
  uint64_t chunk_count_ = 0;
  uint64_t next_chunk_ = 0;
  uint32_t stipple_counter_ = 0;
  DrawResult result_;
};

}  // namespace glreel::software::raster
