// Draws the same five frames on every run: an orange box in a 96x64 window, beside a strip that a
// shader fades in. Each argument changes one thing:
//
//   narrow    from frame 2, the box's viewport is 63 pixels wide, not 64
//   renumber  objects get other names
//   noise     frame 3 also has the sine of huge numbers, which no two renderers agree on
//   reject    a viewport call is one that GL rejects
//   slow      frames last a tenth of a second

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#include <chrono>
#include <set>
#include <string>
#include <thread>

#include "tests/apps/capture/glx_window.h"

namespace {

GLuint make_program(const char* source) {
  const GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
  glShaderSource(shader, 1, &source, nullptr);
  glCompileShader(shader);
  const GLuint program = glCreateProgram();
  glAttachShader(program, shader);
  glLinkProgram(program);
  return program;
}

void draw_box() {
  const GLubyte orange[] = {255, 153, 0, 255};
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, orange);
  const GLfloat corners[] = {-1, -1, 1, -1, 1, 1, -1, 1};
  glEnable(GL_TEXTURE_2D);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, corners);
  glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
  glDisableClientState(GL_VERTEX_ARRAY);
  glDisable(GL_TEXTURE_2D);
}

void draw_strip(GLuint program, int frame) {
  glUseProgram(program);
  glUniform1f(glGetUniformLocation(program, "levels") + 1, 0.2F * static_cast<float>(frame));
  glBindBuffer(GL_ARRAY_BUFFER, 7);
  glBufferData(GL_ARRAY_BUFFER, 6, nullptr, GL_STREAM_DRAW);
  auto* mapped = static_cast<GLbyte*>(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));
  for (const GLbyte value : {-1, -1, 3, -1, -1, 3}) *mapped++ = value;
  glUnmapBuffer(GL_ARRAY_BUFFER);
  glVertexAttribPointer(0, 2, GL_BYTE, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(0);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glDisableVertexAttribArray(0);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  glUseProgram(0);
}

void draw_noise() {
  glUseProgram(make_program(
      "void main() { gl_FragColor = vec4(fract(4e4 * sin(1e3 * gl_FragCoord.xyx)), 1.0); }"));
  glRectf(-1, -1, 1, 1);
  glUseProgram(0);
}

}  // namespace

int main(int argc, char** argv) {
  const std::set<std::string> changes(argv + 1, argv + argc);
  const glreel::apps::GlxWindow window({.width = 96, .height = 64});
  glBindTexture(GL_TEXTURE_2D, changes.contains("renumber") ? 40 : 4);
  const GLuint program = make_program(
      "uniform float levels[2];\n"
      "void main() { gl_FragColor = vec4(levels[0], levels[1], 1.0, 1.0); }");
  for (int frame = 0; frame < 5; ++frame) {
    glClear(GL_COLOR_BUFFER_BIT);
    if (changes.contains("reject")) glViewport(0, 0, -1, 64);
    glViewport(0, 0, changes.contains("narrow") && frame >= 2 ? 63 : 64, 64);
    draw_box();
    if (changes.contains("noise") && frame == 3) draw_noise();
    glViewport(80, 0, 16, 64);
    draw_strip(program, frame);
    if (changes.contains("slow")) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    window.swap();
  }
}
