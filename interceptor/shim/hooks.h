#pragma once

// The hooks that format/registry/overlay/capture.toml names. Each runs its call.

#include <limits>

#include "format/gl_api.h"
#include "interceptor/shim/invocation.h"

namespace glreel::shim::hooks {

// Stands for the texture unit that glClientActiveTexture or glActiveTexture chose.
inline constexpr GLenum kActiveUnit = 0;
// A size that reaches to the buffer's end.
inline constexpr GLsizeiptr kToTheEnd = std::numeric_limits<GLsizeiptr>::max();
inline constexpr GLintptr kNotIndirect = -1;

// state_hooks.cpp
void bind_buffer(Invocation& call, GLenum target, GLuint buffer);
void bind_vertex_array(Invocation& call, GLuint array);
void change_vertex_arrays(Invocation& call);
void restore_client_state(Invocation& call);
void pixel_store(Invocation& call, GLenum name, double value);
void client_active_texture(Invocation& call, GLenum unit);
void fixed_pointer(Invocation& call, GLenum kind, GLenum unit, GLint size, GLenum type,
                   GLsizei stride, const void* pointer);
void generic_pointer(Invocation& call, GLuint index, GLint size, GLenum type, GLsizei stride,
                     const void* pointer);
void interleaved_arrays(Invocation& call);
void enable(Invocation& call, GLenum capability, bool enabled);
void enable_generic(Invocation& call, GLuint index, bool enabled);
void divisor(Invocation& call, GLuint index, GLuint divisor);
void change_arrays(Invocation& call);
void change_fixed_arrays(Invocation& call);
void use_program(Invocation& call);
void bind_framebuffer(Invocation& call, GLenum target, GLuint framebuffer);
void delete_framebuffers(Invocation& call);
void read_window(Invocation& call);
void flush(Invocation& call, bool waits);
void get_error(Invocation& call);
void compile_list(Invocation& call, bool inside);

// draw_hooks.cpp
void begin(Invocation& call);
void end(Invocation& call);
void array_element(Invocation& call, GLint index);
void draw_arrays(Invocation& call, GLint first, GLsizei count, GLsizei instances,
                 GLuint base_instance);
void draw_elements(Invocation& call, GLsizei count, GLenum type, const void* indices,
                   GLint base_vertex, GLsizei instances, GLuint base_instance);
void multi_draw_arrays(Invocation& call, const GLint* firsts, const GLsizei* counts, GLsizei draws);
void multi_draw_elements(Invocation& call, const GLsizei* counts, GLenum type,
                         const void* const* indices, GLsizei draws, const GLint* base_vertices);
// `type` is 0 for a draw without indices.
void draw_indirect(Invocation& call, GLenum type, const void* commands, GLsizei draws,
                   GLsizei stride);
void draw_counted(Invocation& call, GLenum type, const void* commands, GLintptr count_offset,
                  GLsizei most_draws, GLsizei stride);
void draw_feedback(Invocation& call);

// buffers/mapping_hooks.cpp. Here and below, a buffer is given by `target`, or by its name when
// that is 0.
void map_buffer(Invocation& call, GLenum target, GLuint buffer, GLenum access);
void map_buffer_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                      GLsizeiptr length, GLbitfield access);
void flush_mapped_range(Invocation& call, GLenum target, GLuint name, GLintptr offset,
                        GLsizeiptr length);
void unmap_buffer(Invocation& call, GLenum target, GLuint name);
void get_buffer_pointer(Invocation& call, GLenum target, GLuint name, GLenum what, void** pointer);
void buffer_data(Invocation& call, GLenum target, GLuint buffer, GLsizeiptr size, const void* data,
                 GLenum usage);
void buffer_storage(Invocation& call, GLenum target, GLuint buffer, GLsizeiptr size,
                    const void* data, GLbitfield flags);
void invalidate_buffer(Invocation& call, GLuint name, GLintptr offset, GLsizeiptr length);
void delete_buffers(Invocation& call, GLsizei count, const GLuint* buffers);

// buffers/buffer_use.cpp
void buffer_sub_data(Invocation& call, GLenum target, GLuint name, GLintptr offset, GLsizeiptr size,
                     const void* data);
void write_buffer(Invocation& call, GLenum target, GLuint buffer, GLintptr offset, GLsizeiptr size);
void copy_buffer(Invocation& call, GLenum read_target, GLuint read_buffer, GLintptr read_offset,
                 GLenum write_target, GLuint write_buffer_name, GLintptr write_offset,
                 GLsizeiptr size);
void get_buffer_data(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                     GLsizeiptr size);
void wait_for_gpu(Invocation& call);
void memory_barrier(Invocation& call, GLbitfield barriers);

// buffers/shader_buffers.cpp
void bind_buffer_range(Invocation& call, GLenum target, GLuint index, GLuint buffer,
                       GLintptr offset, GLsizeiptr size);
void bind_buffers(Invocation& call, GLenum target, GLuint first, GLsizei count,
                  const GLuint* buffers, const GLintptr* offsets, const GLsizeiptr* sizes);
void feedback_buffer(Invocation& call, GLuint object, GLuint index, GLuint buffer, GLintptr offset,
                     GLsizeiptr size);
void bind_feedback(Invocation& call, GLuint object);
void feed_back(Invocation& call, bool is_active);
// For `texture`, or for the one that is bound to `unit` when that is 0.
void texture_buffer(Invocation& call, GLenum unit, GLuint texture, GLuint buffer, GLintptr offset,
                    GLsizeiptr size);
void bind_image(Invocation& call, GLuint texture, GLenum access);
void bind_images(Invocation& call, GLsizei count, const GLuint* textures);
void delete_textures(Invocation& call, GLsizei count, const GLuint* textures);
void shader_source(Invocation& call);
void unreadable_shader(Invocation& call);
void dispatch(Invocation& call, GLintptr indirect);
void use_any_buffer(Invocation& call);
// From now on shaders can read and write any buffer.
void expose_buffers(Invocation& call);

// visible_features.cpp
void get_string(Invocation& call, GLenum name);
void get_indexed_string(Invocation& call, GLenum name, GLuint index);
void get_state(Invocation& call, GLenum name);
// Runs a query, and replaces its answer.
void answer_with(Invocation& call, GLint value);

// program_interface.cpp
void link_program(Invocation& call, GLuint program);
void create_shader_program(Invocation& call);

// program_binaries.cpp
void get_program(Invocation& call, GLenum name);
void get_program_binary(Invocation& call);
void program_binary(Invocation& call);

}  // namespace glreel::shim::hooks
