#include "replayer/software/gl/buffers/transform_feedback.h"

#include <algorithm>

#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/binding.h"

namespace glreel::software::gl {
namespace {

struct FeedbackState {
  NameTable<TransformFeedback> names;
  std::shared_ptr<TransformFeedback> initial = std::make_shared<TransformFeedback>();
  std::shared_ptr<TransformFeedback> bound = initial;
  std::array<raster::FeedbackBuffer, kMaxFeedbackBuffers> room;  // Of the present draw.
};

// Null if the name is not in use.
const std::shared_ptr<TransformFeedback>& ensure_feedback(Context& context, GLuint name) {
  auto& state = context.state<FeedbackState>();
  if (name == 0) return state.initial;
  if (state.names.is_used(name) && !state.names.find(name)) {
    state.names.slot(name) = std::make_shared<TransformFeedback>(TransformFeedback{.name = name});
  }
  return state.names.find(name);
}

GlError gen_feedbacks(Context& context, GLsizei count, GLuint* names) {
  return context.state<FeedbackState>().names.generate(count, names);
}

GlError create_feedbacks(Context& context, GLsizei count, GLuint* names) {
  const GlError error = gen_feedbacks(context, count, names);
  for (GLsizei i = 0; i < count; ++i) ensure_feedback(context, names[i]);
  return error;
}

GlError delete_feedbacks(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  auto& state = context.state<FeedbackState>();
  for (const GLuint name : std::span(names, count)) {
    const std::shared_ptr<TransformFeedback>& feedback = state.names.find(name);
    if (feedback && feedback->active) return GlError::kInvalidOperation;
    if (feedback == state.bound) state.bound = state.initial;
    state.names.erase(name);
  }
  return GlError::kNone;
}

GLboolean is_feedback(Context& context, GLuint name) {
  return name != 0 && find_feedback(context, name) != nullptr;
}

GlError bind_feedback(Context& context, GLenum target, GLuint name) {
  if (target != GL_TRANSFORM_FEEDBACK) return GlError::kInvalidEnum;
  if (is_capturing(context) || !ensure_feedback(context, name)) return GlError::kInvalidOperation;
  context.state<FeedbackState>().bound = ensure_feedback(context, name);
  return GlError::kNone;
}

GlError attach_feedback_buffer(Context& context, GLuint name, GLuint index, GLuint buffer_name,
                               GLintptr offset, GLsizeiptr size) {
  TransformFeedback* feedback = find_feedback(context, name);
  const std::shared_ptr<Buffer>& buffer = named_buffer(context, buffer_name);
  if (feedback == nullptr || feedback->active) return GlError::kInvalidOperation;
  if (index >= kMaxFeedbackBuffers || (buffer_name != 0 && !buffer)) return GlError::kInvalidValue;
  if (offset < 0 || offset % 4 != 0 || size % 4 != 0) return GlError::kInvalidValue;
  feedback->ranges[index] = {buffer, static_cast<size_t>(offset), static_cast<size_t>(size)};
  return GlError::kNone;
}

GlError feedback_buffer_range(Context& context, GLuint name, GLuint index, GLuint buffer,
                              GLintptr offset, GLsizeiptr size) {
  return size <= 0 ? GlError::kInvalidValue
                   : attach_feedback_buffer(context, name, index, buffer, offset, size);
}

GlError feedback_buffer_base(Context& context, GLuint name, GLuint index, GLuint buffer) {
  return attach_feedback_buffer(context, name, index, buffer, 0, 0);
}

GlError begin_feedback(Context& context, GLenum mode) {
  if (mode != GL_POINTS && mode != GL_LINES && mode != GL_TRIANGLES) return GlError::kInvalidEnum;
  TransformFeedback& feedback = bound_feedback(context);
  const ProgramUse use = program_in_use(context);
  if (feedback.active || (use.feedback_strides.empty() && !use.skip))
    return GlError::kInvalidOperation;
  for (size_t i = 0; i < use.feedback_strides.size(); ++i) {
    const bool bound = i < kMaxFeedbackBuffers && feedback.ranges[i].buffer;
    if (use.feedback_strides[i] != 0 && !bound) return GlError::kInvalidOperation;
  }
  feedback.active = true;
  feedback.mode = mode;
  feedback.vertices = 0;
  return GlError::kNone;
}

GlError end_feedback(Context& context) {
  TransformFeedback& feedback = bound_feedback(context);
  if (!feedback.active) return GlError::kInvalidOperation;
  feedback.active = false;
  feedback.paused = false;
  feedback.vertices_captured = feedback.vertices;
  return GlError::kNone;
}

template <bool kPause>
GlError pause_feedback(Context& context) {
  TransformFeedback& feedback = bound_feedback(context);
  if (!feedback.active || feedback.paused == kPause) return GlError::kInvalidOperation;
  feedback.paused = kPause;
  return GlError::kNone;
}

void install_feedback(format::FunctionTable& gl) {
  unlisted<gen_feedbacks>(gl.glGenTransformFeedbacks);
  unlisted<create_feedbacks>(gl.glCreateTransformFeedbacks);
  unlisted<delete_feedbacks>(gl.glDeleteTransformFeedbacks);
  unlisted<is_feedback>(gl.glIsTransformFeedback);
  unlisted<feedback_buffer_base>(gl.glTransformFeedbackBufferBase);
  unlisted<feedback_buffer_range>(gl.glTransformFeedbackBufferRange);
  listed<bind_feedback>(gl.glBindTransformFeedback);
  listed<begin_feedback>(gl.glBeginTransformFeedback);
  listed<end_feedback>(gl.glEndTransformFeedback);
  listed<pause_feedback<true>>(gl.glPauseTransformFeedback);
  listed<pause_feedback<false>>(gl.glResumeTransformFeedback);
}

bool get_feedback_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_TRANSFORM_FEEDBACK_BINDING: return value.set(bound_feedback(context).name);
    case GL_TRANSFORM_FEEDBACK_ACTIVE: return value.set(bound_feedback(context).active);
    case GL_TRANSFORM_FEEDBACK_PAUSED: return value.set(bound_feedback(context).paused);
    case GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS:
    case GL_MAX_TRANSFORM_FEEDBACK_BUFFERS: return value.set(kMaxFeedbackBuffers);
    default: return false;
  }
}

}  // namespace

extern const Topic kTransformFeedbackTopic{.install = install_feedback, .get = get_feedback_state};

TransformFeedback& bound_feedback(Context& context) {
  return *context.state<FeedbackState>().bound;
}

TransformFeedback* find_feedback(Context& context, GLuint name) {
  const auto& state = context.state<FeedbackState>();
  return name == 0 ? state.initial.get() : state.names.find(name).get();
}

bool is_capturing(Context& context) {
  const TransformFeedback& feedback = bound_feedback(context);
  return feedback.active && !feedback.paused;
}

void attach_feedback(Context& context, const ProgramUse& use, raster::Draw& draw) {
  auto& state = context.state<FeedbackState>();
  const size_t count = std::min(use.feedback_strides.size(), state.room.size());
  for (size_t i = 0; i < count; ++i) {
    const uint32_t stride = use.feedback_strides[i];
    const std::span<std::byte> whole = state.bound->ranges[i].bytes();
    state.room[i] = {whole.subspan(std::min(state.bound->vertices * stride, whole.size())), stride};
  }
  draw.feedback_outputs = use.feedback_outputs;
  draw.feedback_buffers = std::span(state.room).first(count);
}

void advance_feedback(Context& context, uint64_t vertices) {
  bound_feedback(context).vertices += vertices;
}

}  // namespace glreel::software::gl
