#pragma once

// Objects as values. Each function reads the one that is bound, unless it takes GL's name for one.

#include "replayer/state/live_gl.h"
#include "replayer/state/values.h"

namespace glreel::state {

// GL_TEXTURE_BORDER_COLOR is there twice: as floats, and as its bits `of` GL_INT.
Values read_texture_parameters(LiveGl& gl, GLenum target);
Values read_sampler_parameters(LiveGl& gl, GLuint sampler);
// The size and format of each level that a texture has, by index.
Values read_texture_levels(LiveGl& gl, GLenum target);
Values read_renderbuffer(LiveGl& gl);
// What is attached is `of` its attachment point. It must be bound for drawing and for reading.
Values read_framebuffer(LiveGl& gl);
// The program of each stage, and GL_ACTIVE_PROGRAM.
Values read_pipeline(LiveGl& gl, GLuint pipeline);

// Those that a framebuffer's values have something at.
std::vector<GLenum> attachment_points(const Values& framebuffer);

inline constexpr std::pair<GLenum, GLbitfield> kShaderStages[] = {
    {GL_VERTEX_SHADER, GL_VERTEX_SHADER_BIT},
    {GL_TESS_CONTROL_SHADER, GL_TESS_CONTROL_SHADER_BIT},
    {GL_TESS_EVALUATION_SHADER, GL_TESS_EVALUATION_SHADER_BIT},
    {GL_GEOMETRY_SHADER, GL_GEOMETRY_SHADER_BIT},
    {GL_FRAGMENT_SHADER, GL_FRAGMENT_SHADER_BIT},
    {GL_COMPUTE_SHADER, GL_COMPUTE_SHADER_BIT},
};

}  // namespace glreel::state
