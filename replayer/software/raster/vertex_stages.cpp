#include "replayer/software/raster/vertex_stages.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "replayer/software/raster/draw_record.h"
#include "replayer/software/raster/vertex_fetch.h"

namespace glreel::software::raster {
namespace {

using shader::kBatchLanes;
using shader::LaneMask;

constexpr uint32_t kRecentVertices = 4096;

// Columns have room for whole vectors of any width.
Mesh allocate_mesh(const shader::Executable& program, uint32_t vertices, Arena& arena) {
  const uint32_t stride = (vertices + 15) / 16 * 16;
  return {nullptr, arena.allocate<uint32_t>(program.outputs.size() * stride), stride};
}

}  // namespace

Mesh VertexStages::shade_vertices(const Draw& draw, const BoundProgram& program, uint32_t instance,
                                  Primitives& primitives, Arena& arena) {
  find_unique_vertices(primitives.corners);
  const auto total = static_cast<uint32_t>(ids_.size());
  const Mesh mesh = allocate_mesh(*program.code, total, arena);
  batch_.bind(*program.code, program.constants, *this);
  for (uint32_t first = 0; first < total; first += kBatchLanes) {
    const uint32_t count = std::min(total - first, kBatchLanes);
    fetch_vertices(draw, {&ids_[first], count}, instance, batch_);
    run(program, count);
    uint32_t column = 0;
    for (const shader::OutputRegister& output : program.code->outputs) {
      for (uint32_t lane = 0; lane < count; lane += 16) {
        std::memcpy(mesh.column(column) + first + lane, batch_.words(output.where) + lane, 64);
      }
      ++column;
    }
  }
  clamp_colors(draw, *program.code, mesh);
  return mesh;
}

// Indices that lie close together are shaded as one range; the few unused ones cost less than
// looking each one up. Otherwise a collision in the table only means shading a vertex twice.
void VertexStages::find_unique_vertices(std::vector<uint32_t>& corners) {
  uint32_t least = ~0U;
  uint32_t greatest = 0;
  for (const uint32_t id : corners) {
    least = std::min(least, id);
    greatest = std::max(greatest, id);
  }
  if (greatest - least < corners.size()) {
    ids_.resize(greatest - least + 1);
    std::iota(ids_.begin(), ids_.end(), least);
    for (uint32_t& corner : corners) corner -= least;
    return;
  }
  recent_.resize(kRecentVertices);
  ids_.resize(corners.size());
  for (const uint32_t id : corners) recent_[id % kRecentVertices] = 0;
  uint32_t count = 0;
  for (uint32_t& corner : corners) {
    uint32_t& index = recent_[corner % kRecentVertices];
    if (count == 0 || ids_[index] != corner) {
      index = count++;
      ids_[index] = corner;
    }
    corner = index;
  }
  ids_.resize(count);
}

void VertexStages::run(const BoundProgram& program, uint32_t count) {
  textures_ = program.textures;
  batch_.count = count;
  batch_.live = shader::first_lanes(count);
  kernels_.run_program(batch_);
}

void VertexStages::look_up(const shader::LookupStep& lookup, shader::Batch& batch) {
  kernels_.look_up(textures_[lookup.texture], lookup, batch);
}

void VertexStages::clamp_colors(const Draw& draw, const shader::Executable& program,
                                const Mesh& mesh) const {
  if (!draw.raster.clamp_vertex_color) return;
  for (uint32_t slot = shader::slot::kFrontColor; slot < shader::slot::kTexCoord; ++slot) {
    const uint16_t column = program.output_index[slot];
    if (column != Varying::kAbsent) kernels_.saturate(mesh.column(column), mesh.stride);
  }
}

// A lane is one invocation for one primitive, so lanes in order give primitives in order.
Mesh VertexStages::shade_geometry(const Draw& draw, const BoundProgram& program, const Mesh& input,
                                  Primitives& primitives, Arena& arena) {
  const shader::Executable& code = *program.code;
  Primitives made;
  made.size = static_cast<uint32_t>(code.layout.geometry_output) + 1;
  emitted_words_.clear();
  emitted_count_ = 0;
  batch_.bind(code, program.constants, *this);
  const uint32_t total = primitives.count() * code.layout.invocations;
  for (uint32_t first = 0; first < total; first += kBatchLanes) {
    const uint32_t count = std::min(total - first, kBatchLanes);
    load_geometry_inputs(draw, input, primitives, first, count);
    strip_open_ = 0;
    for (std::vector<Emitted>& vertices : emitted_) vertices.clear();
    run(program, count);
    for (uint32_t lane = 0; lane < count; ++lane) add_strips(draw, emitted_[lane], made);
  }
  primitives = std::move(made);

  const Mesh mesh = allocate_mesh(code, emitted_count_, arena);
  const uint32_t* word = emitted_words_.data();
  for (uint32_t vertex = 0; vertex < emitted_count_; ++vertex) {
    for (uint32_t column = 0; column < code.outputs.size(); ++column)
      mesh.column(column)[vertex] = *word++;
  }
  clamp_colors(draw, code, mesh);
  return mesh;
}

void VertexStages::load_geometry_inputs(const Draw& draw, const Mesh& input,
                                        const Primitives& primitives, uint32_t first,
                                        uint32_t count) {
  const shader::Executable& code = *batch_.program;
  const uint32_t invocations = code.layout.invocations;
  const auto fill = [&](Register where, auto value_of) {
    for (uint32_t lane = 0; where != kNoRegister && lane < count; ++lane) {
      batch_.words(where)[lane] =
          value_of((first + lane) / invocations, (first + lane) % invocations);
    }
  };
  for (const shader::InputRegister& wanted : code.inputs) {
    const uint16_t column = draw.vertex.program->output_index[wanted.input.slot];
    const bool present = column != Varying::kAbsent && wanted.input.vertex < primitives.size;
    fill(wanted.where, [&](uint32_t primitive, uint32_t) {
      if (!present) return 0U;
      return input.column(
          column)[primitives.corners[primitive * primitives.size + wanted.input.vertex]];
    });
  }
  fill(code.system_value(shader::SystemValue::kInvocationId),
       [](uint32_t, uint32_t invocation) { return invocation; });
  fill(code.system_value(shader::SystemValue::kPrimitiveId),
       [&](uint32_t primitive, uint32_t) { return primitives.id(primitive); });
}

void VertexStages::emit_vertex(LaneMask lanes, shader::Batch& batch) {
  for (uint32_t lane = 0; lane < batch.count; ++lane) {
    if ((lanes >> lane & 1) == 0 || emitted_[lane].size() >= batch.program->layout.max_vertices)
      continue;
    emitted_[lane].push_back({emitted_count_++, (strip_open_ >> lane & 1) == 0});
    for (const shader::OutputRegister& output : batch.program->outputs) {
      emitted_words_.push_back(batch.words(output.where)[lane]);
    }
  }
  strip_open_ |= lanes;
}

void VertexStages::end_primitive(LaneMask lanes) { strip_open_ &= ~lanes; }

void VertexStages::add_strips(const Draw& draw, std::span<const Emitted> vertices,
                              Primitives& out) {
  uint32_t length = 0;
  for (size_t i = 0; i < vertices.size(); ++i) {
    length = vertices[i].begins_strip ? 1 : length + 1;
    if (length < out.size) continue;
    for (size_t corner = i + 1 - out.size; corner <= i; ++corner)
      out.corners.push_back(vertices[corner].index);
    if (out.size == 3 && length % 2 == 0) {
      // Every other triangle of a strip is turned over, around its provoking vertex.
      std::swap(out.corners.end()[-2],
                out.corners.end()[draw.raster.first_vertex_provokes ? -1 : -3]);
    }
    const bool restarts = out.size == 3 || length == out.size;
    out.flags.push_back(Primitives::kAllEdges | (restarts ? Primitives::kRestartsStipple : 0));
  }
}

void capture_primitives(const Draw& draw, const Mesh& mesh, const Primitives& primitives,
                        DrawResult& result) {
  uint64_t room = ~uint64_t{0};  // In vertices.
  for (const FeedbackOutput& output : draw.feedback_outputs) {
    if (output.buffer >= draw.feedback_buffers.size() || output.slot >= shader::slot::kCount)
      return;
    const FeedbackBuffer& buffer = draw.feedback_buffers[output.buffer];
    if (uint64_t{output.byte_offset} + 4 > buffer.stride) return;
    room = std::min<uint64_t>(room, buffer.data.size() / buffer.stride);
  }
  const uint64_t count =
      std::min<uint64_t>(primitives.count(), (room - result.vertices_written) / primitives.size);
  for (const FeedbackOutput& output : draw.feedback_outputs) {
    const FeedbackBuffer& buffer = draw.feedback_buffers[output.buffer];
    const uint16_t column = last_vertex_stage(draw).output_index[output.slot];
    for (uint64_t i = 0; i < count * primitives.size; ++i) {
      const uint32_t word =
          column == Varying::kAbsent ? 0 : mesh.column(column)[primitives.corners[i]];
      std::memcpy(&buffer.data[(result.vertices_written + i) * buffer.stride + output.byte_offset],
                  &word, sizeof word);
    }
  }
  result.primitives_written += count;
  result.vertices_written += count * primitives.size;
}

}  // namespace glreel::software::raster
