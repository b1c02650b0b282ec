// Programs that lean on the numbers that one driver happens to give out.

#include <cstdio>
#include <vector>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

constexpr char kPlainVertex[] =
    "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; }";

void show_triangle(const GlxWindow& window) {
  clear();
  draw_triangle();
  window.present();
}

void computed_uniform_locations(GlxWindow& window) {
  const GLuint program = new_program(kPlainVertex,
                                     "uniform float parts[3]; void main() { gl_FragColor = "
                                     "vec4(parts[0], parts[1], parts[2], 1); }");
  const GLint base = glGetUniformLocation(program, "parts");
  for (int i = 0; i < 3; ++i) glUniform1f(base + i, 0.9F - 0.3F * static_cast<float>(i));
  show_triangle(window);
}

void count_beyond_the_array(GlxWindow& window) {
  const GLuint program = new_program(
      kPlainVertex,
      "uniform vec2 parts[2]; void main() { gl_FragColor = vec4(parts[0], parts[1]); }");
  glUniform2fv(glGetUniformLocation(program, "parts"), 1 << 30, guarded<GLfloat>({1, .5F, .7F, 1}));
  show_triangle(window);
}

// It never asks for an attribute's location or a block's index.
void assumed_numbers(GlxWindow& window) {
  const GLuint program = new_program(
      "#version 140\nin vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
      "#version 140\nuniform Warm { vec4 warm; }; uniform Cold { vec4 cold; }; out vec4 result;"
      "void main() { result = warm + 0.5 * cold; }");
  for (const GLuint block : {0, 1}) {
    const GLfloat color[4] = {block == 0 ? 0.8F : 0, 0.2F, block == 0 ? 0 : 0.8F, 1};
    glUniformBlockBinding(program, block, 3 + block);
    glBindBufferBase(GL_UNIFORM_BUFFER, 3 + block, new_buffer(GL_UNIFORM_BUFFER, 16, color));
  }
  glEnableVertexAttribArray(0);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, guarded<GLfloat>({-1, -1, 1, -.5F, 0, 1}));
  clear();
  glDrawArrays(GL_TRIANGLES, 0, 3);
  window.present();
}

void invented_names(GlxWindow& window) {
  for (const GLuint name : {1U, 4'000'000U}) {
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 guarded_noise(16, name));
  }
  new_texture();
  for (const GLuint name : {1U, 4'000'000U}) {
    glBindTexture(GL_TEXTURE_2D, name);
    glNewList(77, GL_COMPILE);
    draw_texture();
    glEndList();
    glCallList(77);
    window.present();
  }
}

// GL refuses each of these before it reads the memory, which is not there.
void rejected_before_reading(GlxWindow& window) {
  const auto refused = [](const char* what) { require(glGetError() != GL_NO_ERROR, what); };
  const auto* nowhere = static_cast<const char*>(guarded_bytes(0));
  const GLuint shader = glCreateShader(GL_VERTEX_SHADER);
  glShaderSource(shader, 1, nullptr, nullptr);
  refused("no strings");
  glShaderSource(shader, 2, guarded<const char*>({nullptr, nowhere}), nullptr);
  refused("a null string");
  glShaderSource(shader, 3, guarded<const char*>({nullptr}), nullptr);
  refused("too few strings");
  glShaderSource(0, 1, guarded<const char*>({guarded<char>({'n', 'o', ' ', 'e', 'n', 'd'})}),
                 nullptr);
  refused("no shader");
  glBindAttribLocation(0, 0, nowhere);
  refused("no program");
  glUniform4fv(0, 1, reinterpret_cast<const GLfloat*>(nowhere));
  refused("no current program");
  new_buffer(GL_ARRAY_BUFFER, 16, nullptr);
  glBufferSubData(GL_ARRAY_BUFFER, 0, 1000, guarded_noise(16, 1));
  refused("more than the buffer holds");
  show_triangle(window);
}

bool load_cached_program() {
  std::FILE* file = std::fopen("program.cache", "rb");
  if (file == nullptr) return false;
  std::vector<GLenum> contents(1 << 18);
  const std::size_t size = std::fread(contents.data(), 1, contents.size() * sizeof(GLenum), file);
  std::fclose(file);
  const GLuint program = glCreateProgram();
  glProgramBinary(program, contents[0], &contents[1], static_cast<GLsizei>(size - sizeof(GLenum)));
  glGetError();
  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) glUseProgram(program);
  return linked == GL_TRUE;
}

void cache_program(GLuint program) {
  GLint size = 0;
  glGetProgramiv(program, GL_PROGRAM_BINARY_LENGTH, &size);
  if (size == 0) return;
  std::vector<GLenum> contents(size / sizeof(GLenum) + 2);
  glGetProgramBinary(program, size, nullptr, contents.data(), &contents[1]);
  std::FILE* file = std::fopen("program.cache", "wb");
  std::fwrite(contents.data(), 1, size + sizeof(GLenum), file);
  std::fclose(file);
}

void cached_binary(GlxWindow& window) {
  GLint formats = 0;
  glGetIntegerv(GL_NUM_PROGRAM_BINARY_FORMATS, &formats);
  glGetIntegerv(GL_PROGRAM_BINARY_FORMATS, static_cast<GLint*>(guarded_bytes(4 * formats)));
  const bool cached = load_cached_program();
  if (!cached)
    cache_program(new_program(kPlainVertex, "void main() { gl_FragColor = gl_Color.bgra; }"));
  std::printf("%d formats, %s\n", formats, cached ? "cached" : "compiled");
  show_triangle(window);
}

}  // namespace

std::span<const Scene> driver_scenes() {
  static const Scene kScenes[] = {
      {"computed_uniform_locations", computed_uniform_locations},
      {"count_beyond_the_array", count_beyond_the_array},
      {"assumed_numbers", assumed_numbers},
      {"invented_names", invented_names},
      {"rejected_before_reading", rejected_before_reading},
      {"cached_binary", cached_binary},
  };
  return kScenes;
}

}  // namespace glreel::apps
