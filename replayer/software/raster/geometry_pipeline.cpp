#include "replayer/software/raster/geometry_pipeline.h"

#include <algorithm>
#include <utility>

#include "replayer/software/raster/draw_record.h"
#include "replayer/software/raster/setup.h"

namespace glreel::software::raster {
namespace {

constexpr uint32_t kChunkPrimitives = 512;
constexpr uint32_t kChunksAtOnce = 64;
// Below this many primitives, calling on another thread costs more than it saves.
constexpr uint64_t kLeastSharedPrimitives = 2048;
// Even the smallest triangle takes about as long to draw as this many pixels.
constexpr size_t kPixelsPerTriangle = 32;

}  // namespace

GeometryPipeline::GeometryPipeline(const Kernels& kernels, Scheduler& scheduler, int threads)
    : kernels_(kernels), scheduler_(scheduler), outputs_(kChunksAtOnce) {
  for (int i = 0; i < threads; ++i) workers_.emplace_back(kernels);
}

void GeometryPipeline::start(const Draw& draw) {
  assembler_.start(draw);
  chunk_size_ = kChunkPrimitives;
  if (draw.geometry.program) {
    chunk_size_ =
        std::max(shader::kBatchLanes / std::max(draw.geometry.program->layout.invocations, 1U), 1U);
  }
  chunks_per_instance_ = (assembler_.count() + chunk_size_ - 1) / chunk_size_;
  chunk_count_ = uint64_t{chunks_per_instance_} * draw.instance_count;
  next_chunk_ = 0;
  stipple_counter_ = 0;
  result_ = {};
}

void GeometryPipeline::advance(const BoundDraw& bound, Scene& scene) {
  const Draw& draw = *bound.draw;
  const auto count =
      static_cast<uint32_t>(std::min<uint64_t>(chunk_count_ - next_chunk_, kChunksAtOnce));
  // Feedback and the stipple pattern go on from where the chunk before ended.
  const bool in_order =
      !draw.feedback_outputs.empty() || draw.raster.line_stipple_pattern != 0xffff;
  const uint64_t primitives = uint64_t{count} * std::min(chunk_size_, assembler_.count());
  if (in_order || workers_.size() == 1 || primitives < kLeastSharedPrimitives) {
    for (uint32_t i = 0; i < count; ++i) {
      process(bound, next_chunk_ + i, workers_[0], scene.arena(), outputs_[0]);
      bin(outputs_[0], scene);
    }
  } else {
    scheduler_.run(count, [&](uint32_t i, int thread) {
      process(bound, next_chunk_ + i, workers_[thread], scene.arena(thread), outputs_[i]);
    });
    for (uint32_t i = 0; i < count; ++i) bin(outputs_[i], scene);
  }
  next_chunk_ += count;
}

void GeometryPipeline::process(const BoundDraw& bound, uint64_t chunk, Worker& worker, Arena& arena,
                               ChunkOutput& out) {
  const Draw& draw = *bound.draw;
  const auto instance = static_cast<uint32_t>(chunk / chunks_per_instance_);
  const uint32_t first = static_cast<uint32_t>(chunk % chunks_per_instance_) * chunk_size_;
  Primitives& primitives = worker.primitives;
  assembler_.assemble(first, std::min(chunk_size_, assembler_.count() - first), primitives);

  Mesh mesh = worker.stages.shade_vertices(draw, bound.vertex, instance, primitives, arena);
  out.mesh_bytes = bound.vertex.code->outputs.size() * mesh.stride * sizeof(uint32_t);
  if (bound.geometry.code != nullptr) {
    mesh = worker.stages.shade_geometry(draw, bound.geometry, mesh, primitives, arena);
    out.mesh_bytes += bound.geometry.code->outputs.size() * mesh.stride * sizeof(uint32_t);
  }
  out.primitives = primitives.count();
  if (!draw.feedback_outputs.empty()) capture_primitives(draw, mesh, primitives, result_);

  out.triangles.clear();
  if (bound.record == nullptr) return;
  mesh.draw = bound.record;
  uint32_t unused_counter = 0;
  uint32_t* const counter =
      draw.raster.line_stipple_pattern != 0xffff ? &stipple_counter_ : &unused_counter;
  set_up_primitives({&draw, arena.make(mesh), &primitives, counter}, kernels_, worker.scratch,
                    arena, out.triangles);
}

void GeometryPipeline::bin(const ChunkOutput& output, Scene& scene) {
  result_.primitives_generated += output.primitives;
  scene.bytes += output.mesh_bytes + output.triangles.size() * sizeof(Triangle);
  const uint32_t last_layer = scene.target().layers - 1;
  for (const Triangle* triangle : output.triangles) {
    const Box& box = triangle->box;
    scene.effort += kPixelsPerTriangle + (box.max_x - box.min_x) * (box.max_y - box.min_y) / 2;
    scene.add(*triangle, std::min(triangle->source.layer, last_layer));
  }
}

Mesh GeometryPipeline::shade_first_vertex(const Draw& draw, const BoundProgram& program,
                                          Arena& arena) {
  Primitives& point = workers_[0].primitives;
  point.corners = {draw.first};
  return workers_[0].stages.shade_vertices(draw, program, 0, point, arena);
}

bool GeometryPipeline::take_loop_limit() {
  bool hit = false;
  for (Worker& worker : workers_) hit |= std::exchange(worker.stages.batch().hit_loop_limit, false);
  return hit;
}

}  // namespace glreel::software::raster
