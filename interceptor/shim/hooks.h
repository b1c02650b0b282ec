#pragma once

// The hooks that format/registry/overlay/capture.toml names. Each runs its call.

#include "format/gl_api.h"
#include "interceptor/shim/invocation.h"

namespace glreel::shim::hooks {

// Stands for the texture unit that glClientActiveTexture chose.
inline constexpr GLenum kActiveUnit = 0;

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
void use_program(Invocation& call);
void bind_framebuffer(Invocation& call, GLenum target, GLuint framebuffer);
void delete_framebuffers(Invocation& call);
void read_window(Invocation& call);
void flush(Invocation& call);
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
void draw_unknown_range(Invocation& call);

// mapped_buffers.cpp. A buffer is given by `target`, or by `buffer` when that is 0.
void map_buffer(Invocation& call, GLenum target, GLuint buffer, GLenum access);
void map_buffer_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                      GLsizeiptr length, GLbitfield access);
void flush_mapped_range(Invocation& call, GLenum target, GLuint buffer, GLintptr offset,
                        GLsizeiptr length);
void unmap_buffer(Invocation& call, GLenum target, GLuint buffer);
void replace_buffer(Invocation& call, GLenum target, GLuint buffer);
void delete_buffers(Invocation& call, GLsizei count, const GLuint* buffers);
void use_buffers(Invocation& call);
void wait_for_buffers(Invocation& call);

// program_interface.cpp
void link_program(Invocation& call, GLuint program);
void create_shader_program(Invocation& call);

// program_binaries.cpp
void get_state(Invocation& call, GLenum name);
void get_program(Invocation& call, GLenum name);
void get_program_binary(Invocation& call);
void program_binary(Invocation& call);

}  // namespace glreel::shim::hooks
