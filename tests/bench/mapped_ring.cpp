// Streams a point for each of 1,000 draws a frame through a mapped buffer, until it is stopped.
// Usage: mapped_ring MEGABYTES WAY
//
//   uniforms   a coherent ring, of which each draw binds its own range
//   vertices   a coherent ring that is the vertex array
//   storage    a coherent ring that is bound whole, so that any draw may read any of it
//   constant   the same, but it is written only once
//   untouched  a coherent mapping that is left alone, while the draws read an ordinary buffer
//   unmapped   the same with no mapping
//   remapped   an ordinary buffer, mapped whole for each of 20 draws a frame

#define GL_GLEXT_PROTOTYPES
#define GLFW_INCLUDE_GLEXT
#include <GLFW/glfw3.h>

#include <cstdlib>
#include <cstring>
#include <string>

namespace {

void use_program(const std::string& position) {
  const std::string text =
      "#version 430\nlayout(location = 0) uniform int at; layout(location = 0) in vec4 vertex;" +
      position;
  const char* vertex = text.c_str();
  const char* fragment = "#version 430\nout vec4 color; void main() { color = vec4(1); }";
  const GLuint program = glCreateProgram();
  for (const GLenum type : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, type == GL_VERTEX_SHADER ? &vertex : &fragment, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  glUseProgram(program);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3 || glfwInit() != GLFW_TRUE) return EXIT_FAILURE;
  const GLsizeiptr size = GLsizeiptr{std::atoi(argv[1])} << 20;
  const std::string way = argv[2];
  GLFWwindow* window = glfwCreateWindow(64, 64, "mapped ring", nullptr, nullptr);
  if (window == nullptr) return EXIT_FAILURE;
  glfwMakeContextCurrent(window);

  constexpr int kStep = 256;
  constexpr GLbitfield kCoherent = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  const bool is_storage = way == "storage" || way == "constant";
  const bool is_idle = way == "untouched" || way == "unmapped";
  const bool is_remapped = way == "remapped";
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  char* ring = nullptr;
  if (is_remapped) {
    glBufferData(GL_ARRAY_BUFFER, size, nullptr, GL_STREAM_DRAW);
  } else {
    glBufferStorage(GL_ARRAY_BUFFER, size, nullptr, kCoherent);
    if (way != "unmapped")
      ring = static_cast<char*>(glMapBufferRange(GL_ARRAY_BUFFER, 0, size, kCoherent));
  }
  if (is_idle) {
    const GLfloat center[] = {0, 0, 0, 1};
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof center, center, GL_STATIC_DRAW);
  }
  if (way == "uniforms") {
    use_program("uniform B { vec4 point; }; void main() { gl_Position = point; }");
  } else if (is_storage) {
    use_program("readonly buffer B { vec4 points[]; }; void main() { gl_Position = points[at]; }");
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
  } else {
    use_program("void main() { gl_Position = vertex; }");
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, kStep, nullptr);
  }

  for (long draw = 0; glGetError() == GL_NO_ERROR;) {
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < (is_remapped ? 20 : 1000); ++i, ++draw) {
      const GLintptr at = way == "constant" ? 0 : draw * kStep % size;
      const GLfloat point[] = {static_cast<float>(draw % 997) / 500 - 1,
                               static_cast<float>(draw % 61) / 31 - 1, 0, 1};
      if (is_remapped) ring = static_cast<char*>(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));
      if (!is_idle && (way != "constant" || draw == 0)) std::memcpy(ring + at, point, sizeof point);
      if (is_remapped) glUnmapBuffer(GL_ARRAY_BUFFER);
      if (way == "uniforms") glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, at, sizeof point);
      if (is_storage) glUniform1i(0, static_cast<GLint>(at / sizeof point));
      glDrawArrays(GL_POINTS, way == "vertices" || is_remapped ? static_cast<GLint>(at / kStep) : 0,
                   1);
    }
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glfwSwapBuffers(window);
    glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
    glDeleteSync(fence);
  }
  return EXIT_FAILURE;
}
