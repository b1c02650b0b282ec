#pragma once

// Transform feedback objects. GL 4.6, 13.3.

#include <array>
#include <optional>

#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/programs/binding.h"

namespace glreel::software::gl {

struct TransformFeedback {
  GLuint name = 0;
  std::array<BufferRange, kMaxFeedbackBuffers> ranges;
  bool active = false;
  bool paused = false;
  GLenum mode = GL_POINTS;
  uint64_t vertices = 0;                      // Written since it began.
  std::optional<uint64_t> vertices_captured;  // When it last ended.
};

TransformFeedback& bound_feedback(Context& context);
// Null if there is none.
TransformFeedback* find_feedback(Context& context, GLuint name);

// Before and after a draw, while is_capturing().
void attach_feedback(Context& context, const ProgramUse& use, raster::Draw& draw);
void advance_feedback(Context& context, uint64_t vertices);

// Transform feedback is active and not paused, so the program may not change.
bool is_capturing(Context& context);

}  // namespace glreel::software::gl
