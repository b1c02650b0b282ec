// Frames that depend on what earlier ones left behind, which a trim has to rebuild. Each scene has
// four frames.

#include <array>
#include <functional>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

constexpr GLfloat kTriangle[] = {-0.9F, -0.8F, 0.9F, -0.6F, -0.5F, 0.9F};
constexpr char kPassVertex[] = "void main() { gl_Position = gl_Vertex; }";

void four_frames(const GlxWindow& window, const std::function<void(int)>& draw) {
  for (int frame = 0; frame < 4; ++frame) {
    draw(frame);
    window.present();
  }
}

void add_faint_triangle(int frame) {
  glEnable(GL_BLEND);
  glBlendColor(0.3F, 0.3F, 0.3F, 0.3F);
  glBlendFunc(GL_CONSTANT_COLOR, GL_ONE);
  draw_triangle(4 * frame);
  glDisable(GL_BLEND);
}

GLuint new_empty_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  return framebuffer;
}

void uncleared_window(GlxWindow& window) {
  clear();
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_STENCIL_TEST);
  glStencilOp(GL_KEEP, GL_INCR, GL_INCR);
  glStencilFunc(GL_GREATER, 3, 0xff);
  four_frames(window, [](int frame) {
    glRotatef(20, 1, 2, 3);
    add_faint_triangle(frame);
  });
}

void accumulating_texture(GlxWindow& window) {
  const GLuint texture = new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, 64, 48, 0, GL_RGBA, GL_FLOAT, nullptr);
  const GLuint framebuffer = new_empty_framebuffer();
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  GLuint depth = 0;
  glGenRenderbuffers(1, &depth);
  glBindRenderbuffer(GL_RENDERBUFFER, depth);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, 64, 48);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
  clear();
  four_frames(window, [&](int frame) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glEnable(GL_DEPTH_TEST);
    add_faint_triangle(frame);
    glDisable(GL_DEPTH_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    draw_texture();
  });
}

// The lists outlive the arrays, the buffer and the pixel storage that they were compiled from.
void old_lists(GlxWindow& window) {
  const GLuint buffer = new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle, kTriangle);
  glNewList(11, GL_COMPILE);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  glEnableClientState(GL_COLOR_ARRAY);
  glColorPointer(3, GL_UNSIGNED_BYTE, 0, guarded_noise(9, 1));
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glCallList(13);
  glEndList();
  glDeleteBuffers(1, &buffer);
  glDisableClientState(GL_COLOR_ARRAY);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 32);
  glNewList(13, GL_COMPILE);
  glWindowPos2i(40, 30);
  glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, guarded_noise(std::size_t{32} * 8 * 4, 2));
  glEndList();
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
  glListBase(10);
  four_frames(window, [](int /*frame*/) {
    clear();
    glCallLists(1, GL_UNSIGNED_BYTE, "\1");
  });
}

// Each frame pops what was pushed before the first.
void deep_stacks(GlxWindow& window) {
  glEnableClientState(GL_VERTEX_ARRAY);
  for (int level = 0; level < 4; ++level) {
    const auto step = static_cast<float>(level);
    glColor3f(1, 0.25F * step, 0);
    glViewport(4 * level, 0, 40, 40);
    glRotatef(25, 0, 0, 1);
    glVertexPointer(2, GL_FLOAT, 0, guarded({-0.2F * step, -0.8F, 0.9F, -0.6F, -0.5F, 0.9F}));
    glPushAttrib(GL_CURRENT_BIT | GL_VIEWPORT_BIT);
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glPushMatrix();
  }
  four_frames(window, [](int /*frame*/) {
    glPopMatrix();
    glPopClientAttrib();
    glPopAttrib();
    clear();
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

void high_texture_unit(GlxWindow& window) {
  const GLuint program = new_program(
      kPassVertex, "uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }");
  glUniform1i(glGetUniformLocation(program, "s"), 20);
  glActiveTexture(GL_TEXTURE20);
  new_texture();
  constexpr GLubyte kOrange[] = {255, 160, 0, 255};
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, kOrange);
  glActiveTexture(GL_TEXTURE0);
  four_frames(window, [](int frame) {
    clear();
    draw_triangle(4 * frame);
  });
}

void deleted_but_in_use(GlxWindow& window) {
  const GLuint program =
      new_program(kPassVertex, "uniform vec4 tints[2]; void main() { gl_FragColor = tints[1]; }");
  glUniform4f(glGetUniformLocation(program, "tints[1]"), 1, 0.6F, 0, 1);
  std::array<GLuint, 2> shaders{};
  glGetAttachedShaders(program, 2, nullptr, shaders.data());
  for (const GLuint shader : shaders) {
    glDetachShader(program, shader);
    glDeleteShader(shader);
  }
  glDeleteProgram(program);
  GLuint array = 0;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  const GLuint buffer = new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle, kTriangle);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(0);
  glBindVertexArray(0);
  glDeleteBuffers(1, &buffer);
  four_frames(window, [&](int /*frame*/) {
    clear();
    glBindVertexArray(array);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

void mapped_over_the_swap(GlxWindow& window) {
  new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle, kTriangle);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  const auto map = [] {
    return static_cast<GLfloat*>(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE));
  };
  GLfloat* corners = map();
  four_frames(window, [&](int frame) {
    corners[frame] *= 0.5F;
    glUnmapBuffer(GL_ARRAY_BUFFER);
    clear();
    glDrawArrays(GL_TRIANGLES, 0, 3);
    corners = map();
  });
}

// Another context uploads it, a piece at a time, and a large one that no frame uses.
void shared_atlas(GlxWindow& window) {
  window.make_current(window.new_context(true));
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_noise(std::size_t{512} * 512 * 4, 3));
  const GLuint atlas = new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 20, 20, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  const unsigned char* texels = guarded_noise(std::size_t{400} * 4, 4);
  for (int i = 0; i < 400; ++i) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, i % 20, i / 20, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                    texels + 4 * i);
  }
  glFinish();
  window.make_current();
  glBindTexture(GL_TEXTURE_2D, atlas);
  four_frames(window, [](int /*frame*/) { draw_texture(); });
}

void last_frames_query(GlxWindow& window) {
  GLuint query = 0;
  glGenQueries(1, &query);
  const auto measure = [&] {
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, -0.9F, -0.9F);
    glEndQuery(GL_SAMPLES_PASSED);
  };
  measure();
  four_frames(window, [&](int frame) {
    clear();
    glBeginConditionalRender(query, GL_QUERY_WAIT);
    draw_triangle(frame);
    glEndConditionalRender();
    measure();
  });
}

void computed_corners(GlxWindow& window) {
  const char* source = R"(#version 430
      layout(local_size_x = 6) in;
      layout(std430, binding = 2) buffer Corners { float corners[]; };
      void main() { corners[gl_LocalInvocationID.x] *= 0.8; })";
  const GLuint program = glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source);
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 2,
                   new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle, kTriangle));
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  four_frames(window, [&](int /*frame*/) {
    glUseProgram(program);
    glDispatchCompute(1, 1, 1);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    glUseProgram(0);
    clear();
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

// No query gives the place that paused feedback has reached.
void paused_feedback(GlxWindow& window) {
  const GLuint program = new_program(kPassVertex, "void main() { gl_FragColor = vec4(1); }");
  const char* captured = "gl_Position";
  glTransformFeedbackVaryings(program, 1, &captured, GL_INTERLEAVED_ATTRIBS);
  glLinkProgram(program);
  const std::array<GLfloat, 48> zeros{};
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                   new_buffer(GL_ARRAY_BUFFER, sizeof zeros, zeros.data()));
  glVertexPointer(4, GL_FLOAT, 0, nullptr);
  glEnableClientState(GL_VERTEX_ARRAY);
  glBeginTransformFeedback(GL_TRIANGLES);
  four_frames(window, [](int frame) {
    draw_triangle(5 * frame);
    glPauseTransformFeedback();
    clear();
    glDrawArrays(GL_TRIANGLES, 0, 12);
    glResumeTransformFeedback();
  });
  glEndTransformFeedback();
}

const Scene kScenes[] = {
    {"uncleared_window", uncleared_window},
    {"accumulating_texture", accumulating_texture},
    {"old_lists", old_lists},
    {"deep_stacks", deep_stacks},
    {"high_texture_unit", high_texture_unit},
    {"deleted_but_in_use", deleted_but_in_use},
    {"mapped_over_the_swap", mapped_over_the_swap},
    {"shared_atlas", shared_atlas},
    {"last_frames_query", last_frames_query},
    {"computed_corners", computed_corners},
    {"paused_feedback", paused_feedback},
};

}  // namespace

std::span<const Scene> legacy_scenes() { return kScenes; }

}  // namespace glreel::apps
