// The commands that draw from vertex arrays. GL 4.6, 10.4.

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/array_draw.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

GlError draw_arrays_base_instance(Context& context, GLenum mode, GLint first, GLsizei count,
                                  GLsizei instances, GLuint base_instance) {
  if (first < 0 || count < 0 || instances < 0) return GlError::kInvalidValue;
  return draw_from_arrays(context, {.mode = mode,
                                    .first = static_cast<uint32_t>(first),
                                    .count = static_cast<uint32_t>(count),
                                    .instance_count = static_cast<uint32_t>(instances),
                                    .base_instance = base_instance});
}

GlError draw_arrays_instanced(Context& context, GLenum mode, GLint first, GLsizei count,
                              GLsizei instances) {
  return draw_arrays_base_instance(context, mode, first, count, instances, 0);
}

GlError draw_arrays(Context& context, GLenum mode, GLint first, GLsizei count) {
  return draw_arrays_base_instance(context, mode, first, count, 1, 0);
}

// 0 if it is no type of index.
uint32_t index_size(GLenum type) {
  switch (type) {
    case GL_UNSIGNED_BYTE: return 1;
    case GL_UNSIGNED_SHORT: return 2;
    case GL_UNSIGNED_INT: return 4;
    default: return 0;
  }
}

GlError draw_elements_in_full(Context& context, GLenum mode, GLsizei count, GLenum type,
                              const void* indices, GLsizei instances, GLint base_vertex,
                              GLuint base_instance) {
  if (count < 0 || instances < 0) return GlError::kInvalidValue;
  Geometry geometry{.mode = mode,
                    .count = static_cast<uint32_t>(count),
                    .index_bytes = index_size(type),
                    .base_vertex = base_vertex,
                    .instance_count = static_cast<uint32_t>(instances),
                    .base_instance = base_instance};
  if (geometry.index_bytes == 0) return GlError::kInvalidEnum;
  const size_t size = size_t{geometry.count} * geometry.index_bytes;
  if (const std::shared_ptr<Buffer>& buffer = bound_vertex_array(context).elements) {
    if (buffer->is_locked()) return GlError::kInvalidOperation;
    const std::span<const std::byte> rest = buffer->from(reinterpret_cast<uintptr_t>(indices));
    geometry.indices = rest.first(std::min(size, rest.size()));
  } else if (indices != nullptr) {
    geometry.indices = {static_cast<const std::byte*>(indices), size};
  }
  geometry.count = geometry.indices.size() / geometry.index_bytes;
  return draw_from_arrays(context, geometry);
}

GlError draw_elements(Context& context, GLenum mode, GLsizei count, GLenum type,
                      const void* indices) {
  return draw_elements_in_full(context, mode, count, type, indices, 1, 0, 0);
}

GlError draw_elements_base_vertex(Context& context, GLenum mode, GLsizei count, GLenum type,
                                  const void* indices, GLint base_vertex) {
  return draw_elements_in_full(context, mode, count, type, indices, 1, base_vertex, 0);
}

GlError draw_elements_instanced(Context& context, GLenum mode, GLsizei count, GLenum type,
                                const void* indices, GLsizei instances) {
  return draw_elements_in_full(context, mode, count, type, indices, instances, 0, 0);
}

GlError draw_instanced_base_vertex(Context& context, GLenum mode, GLsizei count, GLenum type,
                                   const void* indices, GLsizei instances, GLint base_vertex) {
  return draw_elements_in_full(context, mode, count, type, indices, instances, base_vertex, 0);
}

GlError draw_instanced_base_instance(Context& context, GLenum mode, GLsizei count, GLenum type,
                                     const void* indices, GLsizei instances, GLuint base_instance) {
  return draw_elements_in_full(context, mode, count, type, indices, instances, 0, base_instance);
}

// Programs give wrong ranges often enough that drivers do not rely on them, and neither do we.
GlError draw_range_base_vertex(Context& context, GLenum mode, GLuint start, GLuint end,
                               GLsizei count, GLenum type, const void* indices, GLint base_vertex) {
  if (end < start) return GlError::kInvalidValue;
  return draw_elements_base_vertex(context, mode, count, type, indices, base_vertex);
}

GlError draw_range_elements(Context& context, GLenum mode, GLuint start, GLuint end, GLsizei count,
                            GLenum type, const void* indices) {
  return draw_range_base_vertex(context, mode, start, end, count, type, indices, 0);
}

template <typename DrawOne>
GlError draw_several(Context& context, const GLsizei* counts, GLsizei draws, DrawOne draw_one) {
  if (draws < 0) return GlError::kInvalidValue;
  if (counts != nullptr &&
      std::any_of(counts, counts + draws, [](GLsizei count) { return count < 0; })) {
    return GlError::kInvalidValue;
  }
  const MultiDraw one_command(context);
  for (GLsizei i = 0; i < draws; ++i) {
    if (const GlError error = draw_one(i); failed(error)) return error;
  }
  return GlError::kNone;
}

GlError multi_draw_arrays(Context& context, GLenum mode, const GLint* firsts, const GLsizei* counts,
                          GLsizei draws) {
  return draw_several(context, counts, draws,
                      [&](GLsizei i) { return draw_arrays(context, mode, firsts[i], counts[i]); });
}

GlError multi_draw_base_vertex(Context& context, GLenum mode, const GLsizei* counts, GLenum type,
                               const void* const* indices, GLsizei draws, const GLint* bases) {
  return draw_several(context, counts, draws, [&](GLsizei i) {
    return draw_elements_base_vertex(context, mode, counts[i], type, indices[i],
                                     bases != nullptr ? bases[i] : 0);
  });
}

GlError multi_draw_elements(Context& context, GLenum mode, const GLsizei* counts, GLenum type,
                            const void* const* indices, GLsizei draws) {
  return multi_draw_base_vertex(context, mode, counts, type, indices, draws, nullptr);
}

// IBM_multimode_draw_arrays.
GLenum mode_at(const GLenum* modes, GLsizei index, GLint stride) {
  GLenum mode = 0;
  std::memcpy(&mode, reinterpret_cast<const char*>(modes) + ptrdiff_t{index} * stride, sizeof mode);
  return mode;
}

GlError multi_mode_draw_arrays(Context& context, const GLenum* modes, const GLint* firsts,
                               const GLsizei* counts, GLsizei draws, GLint stride) {
  if (stride < 0) return context.unsupported("a negative stride between modes");
  return draw_several(context, counts, draws, [&](GLsizei i) {
    return draw_arrays(context, mode_at(modes, i, stride), firsts[i], counts[i]);
  });
}

GlError multi_mode_draw_elements(Context& context, const GLenum* modes, const GLsizei* counts,
                                 GLenum type, const void* const* indices, GLsizei draws,
                                 GLint stride) {
  if (stride < 0) return context.unsupported("a negative stride between modes");
  return draw_several(context, counts, draws, [&](GLsizei i) {
    return draw_elements(context, mode_at(modes, i, stride), counts[i], type, indices[i]);
  });
}

// Calls `draw_one` with each command of kWords words.
template <size_t kWords, typename DrawOne>
GlError draw_indirect(Context& context, const void* indirect, GLsizei draws, GLsizei stride,
                      DrawOne draw_one) {
  std::array<GLint, kWords> command{};
  if (draws < 0 || stride < 0 || stride % 4 != 0) return GlError::kInvalidValue;
  if (bound_buffer(context, GL_DRAW_INDIRECT_BUFFER)) {
    if (reinterpret_cast<uintptr_t>(indirect) % 4 != 0) return GlError::kInvalidValue;
  } else if (context.api() != Api::kCompatibility || indirect == nullptr) {
    return GlError::kInvalidOperation;
  }
  const size_t step = stride != 0 ? stride : sizeof command;
  const size_t size = draws == 0 ? 0 : (draws - 1) * step + sizeof command;
  std::byte* data = nullptr;
  const GlError error = locate_data(context, GL_DRAW_INDIRECT_BUFFER, indirect, size, data);
  if (failed(error)) return error;
  return draw_several(context, nullptr, draws, [&](GLsizei i) {
    std::memcpy(command.data(), data + i * step, sizeof command);
    return draw_one(command);
  });
}

GlError multi_draw_arrays_indirect(Context& context, GLenum mode, const void* indirect,
                                   GLsizei draws, GLsizei stride) {
  return draw_indirect<4>(context, indirect, draws, stride, [&](const auto& command) {
    const auto [count, instances, first, base_instance] = command;
    return draw_arrays_base_instance(context, mode, first, count, instances, base_instance);
  });
}

GlError multi_draw_elements_indirect(Context& context, GLenum mode, GLenum type,
                                     const void* indirect, GLsizei draws, GLsizei stride) {
  if (!bound_vertex_array(context).elements) return GlError::kInvalidOperation;
  return draw_indirect<5>(context, indirect, draws, stride, [&](const auto& command) {
    const auto [count, instances, first, base_vertex, base_instance] = command;
    const uintptr_t offset = uintptr_t{static_cast<GLuint>(first)} * index_size(type);
    return draw_elements_in_full(context, mode, count, type, reinterpret_cast<const void*>(offset),
                                 instances, base_vertex, base_instance);
  });
}

GlError draw_arrays_indirect(Context& context, GLenum mode, const void* indirect) {
  return multi_draw_arrays_indirect(context, mode, indirect, 1, 0);
}

GlError draw_elements_indirect(Context& context, GLenum mode, GLenum type, const void* indirect) {
  return multi_draw_elements_indirect(context, mode, type, indirect, 1, 0);
}

// Lowers `draws` to the count in the parameter buffer.
GlError read_draw_count(Context& context, GLintptr offset, GLsizei& draws) {
  if (offset % 4 != 0 || draws < 0) return GlError::kInvalidValue;
  if (!bound_buffer(context, GL_PARAMETER_BUFFER) ||
      !bound_buffer(context, GL_DRAW_INDIRECT_BUFFER))
    return GlError::kInvalidOperation;
  GLuint count = 0;
  std::byte* data = nullptr;
  const GlError error = locate_data(context, GL_PARAMETER_BUFFER,
                                    reinterpret_cast<const void*>(offset), sizeof count, data);
  if (failed(error)) return error;
  std::memcpy(&count, data, sizeof count);
  draws = static_cast<GLsizei>(std::min<GLuint>(count, draws));
  return GlError::kNone;
}

GlError draw_arrays_counted(Context& context, GLenum mode, const void* indirect,
                            GLintptr count_offset, GLsizei draws, GLsizei stride) {
  const GlError error = read_draw_count(context, count_offset, draws);
  return failed(error) ? error : multi_draw_arrays_indirect(context, mode, indirect, draws, stride);
}

GlError draw_elements_counted(Context& context, GLenum mode, GLenum type, const void* indirect,
                              GLintptr count_offset, GLsizei draws, GLsizei stride) {
  const GlError error = read_draw_count(context, count_offset, draws);
  return failed(error) ? error
                       : multi_draw_elements_indirect(context, mode, type, indirect, draws, stride);
}

GlError draw_feedback_instanced(Context& context, GLenum mode, GLuint name, GLsizei instances) {
  const TransformFeedback* feedback = find_feedback(context, name);
  if (feedback == nullptr) return GlError::kInvalidValue;
  if (!feedback->vertices_captured) return GlError::kInvalidOperation;
  return draw_arrays_instanced(context, mode, 0, static_cast<GLsizei>(*feedback->vertices_captured),
                               instances);
}

GlError draw_feedback(Context& context, GLenum mode, GLuint name) {
  return draw_feedback_instanced(context, mode, name, 1);
}

// Lists hold these in their own way: see draw_from_arrays.
void install_draw_calls(format::FunctionTable& gl) {
  unlisted<draw_arrays>(gl.glDrawArrays);
  unlisted<draw_arrays_instanced>(gl.glDrawArraysInstanced);
  unlisted<draw_arrays_base_instance>(gl.glDrawArraysInstancedBaseInstance);
  unlisted<draw_elements>(gl.glDrawElements);
  unlisted<draw_elements_base_vertex>(gl.glDrawElementsBaseVertex);
  unlisted<draw_elements_instanced>(gl.glDrawElementsInstanced);
  unlisted<draw_instanced_base_vertex>(gl.glDrawElementsInstancedBaseVertex);
  unlisted<draw_instanced_base_instance>(gl.glDrawElementsInstancedBaseInstance);
  unlisted<draw_elements_in_full>(gl.glDrawElementsInstancedBaseVertexBaseInstance);
  unlisted<draw_range_elements>(gl.glDrawRangeElements);
  unlisted<draw_range_base_vertex>(gl.glDrawRangeElementsBaseVertex);
  unlisted<multi_draw_arrays>(gl.glMultiDrawArrays);
  unlisted<multi_draw_elements>(gl.glMultiDrawElements);
  unlisted<multi_draw_base_vertex>(gl.glMultiDrawElementsBaseVertex);
  unlisted<draw_arrays_indirect>(gl.glDrawArraysIndirect);
  unlisted<draw_elements_indirect>(gl.glDrawElementsIndirect);
  unlisted<multi_draw_arrays_indirect>(gl.glMultiDrawArraysIndirect);
  unlisted<multi_draw_elements_indirect>(gl.glMultiDrawElementsIndirect);
  unlisted<draw_arrays_counted>(gl.glMultiDrawArraysIndirectCount);
  unlisted<draw_elements_counted>(gl.glMultiDrawElementsIndirectCount);
  unlisted<multi_mode_draw_arrays>(gl.glMultiModeDrawArraysIBM);
  unlisted<multi_mode_draw_elements>(gl.glMultiModeDrawElementsIBM);
  listed<draw_feedback>(gl.glDrawTransformFeedback);
  listed<draw_feedback_instanced>(gl.glDrawTransformFeedbackInstanced);
}

}  // namespace

extern const Topic kDrawCallTopic{.install = install_draw_calls};

}  // namespace glreel::software::gl
