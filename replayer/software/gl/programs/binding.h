#pragma once

// The program that a draw runs. Each draw asks, so an answer is kept for as long as it holds.

#include <optional>
#include <span>
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

struct ProgramUse {
  GlError error = GlError::kNone;
  bool active = false;  // A program or a pipeline is in use.
  bool has_vertex_stage = false;
  bool skip = false;  // The program cannot be run, and that has been reported as unsupported.
  // Of the last vertex stage. Known even where the device draws nothing.
  bool writes_viewport_index = false;
  // GL_POINTS, GL_LINES, GL_TRIANGLES or their adjacency forms, if there is a geometry shader.
  std::optional<GLenum> geometry_input;
  std::optional<GLenum> geometry_output;  // GL_POINTS, GL_LINES or GL_TRIANGLES.
  std::span<const raster::FeedbackOutput> feedback_outputs;
  std::span<const uint32_t> feedback_strides;  // In bytes, by buffer.
};

// Sets the stages of `draw` from the program in use. A stage that it lacks (all three, when there
// is no program) gets a null `program`, and fixed function then stands in.
ProgramUse bind_program(Context& context, raster::Draw& draw);
// The same answer without the stages; empty if no program is in use.
ProgramUse program_in_use(Context& context);

}  // namespace glreel::software::gl
