// Programs that do what one driver allows and another does not. Run one at a time.

#include <array>
#include <fstream>
#include <sstream>
#include <string>

#include "tests/apps/capture/scenes/scene.h"

// After the header that asks for all of GL's prototypes.
#include <GL/glx.h>

namespace glreel::apps {
namespace {

GLint limit(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

void most_samples(GlxWindow& window) {
  new_framebuffer(64, 48, limit(GL_MAX_SAMPLES));
  new_fill_program("out vec4 c; void main() { c = vec4(floor(gl_FragCoord.xy) / 51, 0, 1); }");
  fill_viewport();
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glBlitFramebuffer(0, 0, 64, 48, 0, 0, 64, 48, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  window.present();
}

void fetched_samples(GlxWindow& window) {
  glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, limit(GL_MAX_SAMPLES), GL_RGBA8, 4, 4,
                          GL_TRUE);
  new_fill_program(
      "uniform sampler2DMS t; out vec4 c; void main() { c = texelFetch(t, ivec2(0), 7); }");
  fill_viewport();
  window.present();
}

void widest_texture(GlxWindow& window) {
  new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, limit(GL_MAX_TEXTURE_SIZE), 1);
  clear();
  window.swap();
}

// The buffer changes after its ranges are bound.
void closest_ranges(GlxWindow& window) {
  const GLint at = limit(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT);
  const GLuint buffer = new_buffer(GL_UNIFORM_BUFFER, 1024, nullptr);
  glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, at, 16);
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_BUFFER, texture);
  glTexBufferRange(GL_TEXTURE_BUFFER, GL_R32F, buffer, GLintptr{3} * at, 16);
  new_fill_program(
      "layout(std140) uniform B { float red; }; uniform samplerBuffer t; out vec4 c;"
      "void main() { c = vec4(red, texelFetch(t, 0).r, step(32, gl_FragCoord.x), 1); }");
  for (const GLfloat value : {0.2F, 0.8F}) {
    const GLfloat rest = 1 - value;
    glBufferSubData(GL_UNIFORM_BUFFER, at, sizeof value, &value);
    glBufferSubData(GL_UNIFORM_BUFFER, GLintptr{3} * at, sizeof rest, &rest);
    fill_viewport();
    window.present();
  }
}

// Each frame shows what the one before has written.
void closest_storage(GlxWindow& window) {
  const std::array<GLfloat, 64> zeros{};
  const GLuint buffer = new_buffer(GL_SHADER_STORAGE_BUFFER, sizeof zeros, zeros.data());
  glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, buffer,
                    limit(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT), 16);
  const GLuint program = new_fill_program(
      "#extension GL_ARB_shader_storage_buffer_object : require\n"
      "layout(std430) buffer B { float f[4]; }; uniform int n; out vec4 c;"
      "void main() { f[n + 1] = f[n] + 0.4; c = vec4(f[n], step(32, gl_FragCoord.x), 0, 1); }");
  for (int frame = 0; frame < 3; ++frame) {
    glUniform1i(glGetUniformLocation(program, "n"), frame);
    fill_viewport();
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    window.present();
  }
}

void draw_from_unit(GlxWindow& window, GLint unit) {
  for (GLint each = limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS); each-- > unit;) {
    glActiveTexture(GL_TEXTURE0 + each);
    glBindTexture(GL_TEXTURE_2D, 0);
  }
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_noise(64, 1));
  const GLuint program = new_fill_program(
      "uniform sampler2D t; out vec4 c; void main() { c = texelFetch(t, ivec2(gl_FragCoord) / 16, "
      "0); }");
  glUniform1i(glGetUniformLocation(program, "t"), unit);
  fill_viewport();
  window.present();
}

void first_texture_unit(GlxWindow& window) { draw_from_unit(window, 0); }

void last_texture_unit(GlxWindow& window) {
  draw_from_unit(window, limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 1);
}

// It fills a block of the default layout where the driver says.
void shared_block(GlxWindow& window) {
  const GLuint program = new_fill_program(
      "struct Lamp { float power; vec2 tint[2]; };"
      "uniform Scene { float gains[3]; Lamp lamps[2]; mat2 turn; layout(row_major) mat2 skew; } s;"
      "out vec4 c; void main() { c = vec4(s.gains[2] * s.lamps[1].tint[1].y, s.turn[1].x + "
      "s.skew[0].y,"
      " step(32, gl_FragCoord.x) * s.lamps[1].power, 1); }");
  std::array<GLfloat, 256> words{};
  const auto set = [&](const char* name, GLenum stride_name, int steps, int word, GLfloat value) {
    GLuint index = 0;
    GLint start = 0;
    GLint stride = 0;
    glGetUniformIndices(program, 1, &name, &index);
    glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_OFFSET, &start);
    glGetActiveUniformsiv(program, 1, &index, stride_name, &stride);
    words.at((start + steps * stride) / 4 + word) = value;
  };
  set("Scene.gains[0]", GL_UNIFORM_ARRAY_STRIDE, 2, 0, 2);
  set("Scene.lamps[1].tint[0]", GL_UNIFORM_ARRAY_STRIDE, 1, 1, 0.4F);
  set("Scene.lamps[1].power", GL_UNIFORM_ARRAY_STRIDE, 0, 0, 1);
  set("Scene.turn", GL_UNIFORM_MATRIX_STRIDE, 1, 0, 0.2F);
  set("Scene.skew", GL_UNIFORM_MATRIX_STRIDE, 1, 0, 0.4F);
  glBindBufferBase(GL_UNIFORM_BUFFER, 0, new_buffer(GL_UNIFORM_BUFFER, sizeof words, words.data()));
  fill_viewport();
  window.present();
}

// The current folder has the binaries, with a colour at location 5.
void spirv_uniform(GlxWindow& window) {
  const auto specialize = reinterpret_cast<PFNGLSPECIALIZESHADERARBPROC>(
      glXGetProcAddress(reinterpret_cast<const GLubyte*>("glSpecializeShaderARB")));
  const GLuint program = glCreateProgram();
  for (const GLenum type : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    std::ostringstream file;
    file << std::ifstream(type == GL_VERTEX_SHADER ? "vert.spv" : "frag.spv").rdbuf();
    const std::string binary = file.str();
    const GLuint shader = glCreateShader(type);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, binary.data(),
                   static_cast<GLsizei>(binary.size()));
    specialize(shader, "main", 0, nullptr, nullptr);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  glUseProgram(program);
  glUniform4f(5, 0.2F, 0.8F, 0.4F, 1);
  clear();
  glViewport(0, 0, 32, 48);
  fill_viewport();
  window.present();
}

void written_pinned_memory(GlxWindow& window) {
  constexpr GLsizei kBytes = 64 << 10;
  new_buffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, kBytes, guarded_noise(kBytes, 1));
  for (unsigned seed = 2; seed < 200; ++seed) {
    glBufferSubData(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, 0, kBytes, guarded_noise(kBytes, seed));
  }
  clear();
  draw_triangle();
  window.present();
}

void only_front(GlxWindow& window) {
  glDrawBuffer(GL_FRONT);
  glReadBuffer(GL_FRONT);
  clear();
  draw_triangle();
  window.save();
}

void front_and_back(GlxWindow& window) {
  clear();
  window.swap();
  clear();
  draw_triangle();
  glReadBuffer(GL_FRONT);
  window.save();
}

void no_surface_first(GlxWindow& window) {
  auto* context = static_cast<GLXContext>(window.new_context(false));
  glXMakeContextCurrent(static_cast<Display*>(GlxWindow::display()), None, None, context);
  window.make_current(context);
  clear();
  draw_triangle();
  window.present();
}

void long_loop(GlxWindow& /*window*/) {
  new_fill_program(
      "uniform int n = 100000; out vec4 c;"
      "void main() { int sum = 0; for (int i = 0; i < n; ++i) sum += 2; c = vec4(sum == 2 * n); }");
  glViewport(0, 0, 4, 4);
  fill_viewport();
}

// llvmpipe ends such a loop by itself.
void endless_shader_loop(GlxWindow& window) {
  clear();
  window.swap();
  new_fill_program("uniform int n = 1; out vec4 c; void main() { while (n > 0) c.r += 1; }");
  glViewport(0, 0, 1, 1);
  fill_viewport();
  window.swap();
}

// It learns its numbers by going through all that the program has.
void enumerated_resources(GlxWindow& window) {
  const GLuint program = new_fill_program(
      "layout(std140) uniform Second { float green; }; layout(std140) uniform First { float blue; "
      "};"
      "uniform float unlit; uniform float red; out vec4 c;"
      "void main() { c = vec4(red - unlit, blue, green, 1).rbga * step(32, gl_FragCoord.x); }");
  std::array<char, 64> name{};
  for (GLuint i = 0; i < 2; ++i) {
    glGetActiveUniformBlockName(program, i, name.size(), nullptr, name.data());
    glUniformBlockBinding(program, i, i);
    const GLfloat value[4] = {name[0] == 'S' ? 0.8F : 0.2F};
    glBindBufferBase(GL_UNIFORM_BUFFER, i, new_buffer(GL_UNIFORM_BUFFER, sizeof value, value));
  }
  for (GLuint i = 0; i < 4; ++i) {
    const GLenum property = GL_LOCATION;
    GLint location = -1;
    glGetProgramResourceiv(program, GL_UNIFORM, i, 1, &property, 1, nullptr, &location);
    glGetProgramResourceName(program, GL_UNIFORM, i, name.size(), nullptr, name.data());
    glUniform1f(location, name[0] == 'r' ? 0.4F : 0);
  }
  glViewport(0, 0, 64, 48);
  fill_viewport();
  window.present();
}

void asked_subroutines(GlxWindow& window) {
  const GLuint program = new_program(
      "#version 400\nsubroutine float F(); subroutine uniform F f;"
      "subroutine(F) float one() { return 1.0; } void main() { gl_Position = vec4(f()); }",
      "#version 400\nsubroutine float G(); subroutine uniform G g;"
      "subroutine(G) float two() { return 2.0; } subroutine(G) float one() { return 1.0; }"
      "out vec4 c; void main() { c = vec4(g()); }");
  glGetSubroutineIndex(program, GL_VERTEX_SHADER, "one");
  glGetProgramResourceIndex(program, GL_FRAGMENT_SUBROUTINE, "one");
  window.swap();
}

void many_framebuffers(GlxWindow& window) {
  for (int i = 0; i < 4200; ++i) {
    new_framebuffer(1, 1);
    clear();
  }
  window.swap();
}

}  // namespace

std::span<const Scene> portability_scenes() {
  static const Scene kScenes[] = {{"most_samples", most_samples},
                                  {"fetched_samples", fetched_samples},
                                  {"widest_texture", widest_texture},
                                  {"closest_ranges", closest_ranges},
                                  {"closest_storage", closest_storage},
                                  {"first_texture_unit", first_texture_unit},
                                  {"last_texture_unit", last_texture_unit},
                                  {"shared_block", shared_block},
                                  {"spirv_uniform", spirv_uniform},
                                  {"written_pinned_memory", written_pinned_memory},
                                  {"only_front", only_front},
                                  {"front_and_back", front_and_back},
                                  {"no_surface_first", no_surface_first},
                                  {"long_loop", long_loop},
                                  {"endless_shader_loop", endless_shader_loop},
                                  {"enumerated_resources", enumerated_resources},
                                  {"asked_subroutines", asked_subroutines},
                                  {"many_framebuffers", many_framebuffers}};
  return kScenes;
}

}  // namespace glreel::apps
