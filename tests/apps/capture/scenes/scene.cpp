#include "tests/apps/capture/scenes/scene.h"

#include <sys/mman.h>
#include <unistd.h>

namespace glreel::apps {

void* guarded_bytes(std::size_t size) {
  const std::size_t page = getpagesize();
  const std::size_t room = (size + page - 1) / page * page;
  auto* memory = static_cast<char*>(
      mmap(nullptr, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(memory + room, page, PROT_NONE);
  return memory + room - size;
}

unsigned char* guarded_noise(std::size_t size, unsigned seed) {
  auto* bytes = static_cast<unsigned char*>(guarded_bytes(size));
  for (std::size_t i = 0; i < size; ++i) {
    seed = seed * 1664525 + 1013904223;
    bytes[i] = seed >> 24;
  }
  return bytes;
}

void clear() {
  glClearColor(0.1F, 0.2F, 0.3F, 0.25F);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void draw_triangle(int step) {
  const float shift = 0.07F * static_cast<float>(step % 16);
  glBegin(GL_TRIANGLES);
  glColor3f(1, 0, 0);
  glVertex2f(-0.9F + shift, -0.8F);
  glColor3f(0, 1, 0);
  glVertex2f(0.9F, -0.6F + shift);
  glColor3f(0, 0, 1);
  glVertex2f(shift - 0.5F, 0.9F);
  glEnd();
}

void draw_texture(GLenum target, float r) {
  glEnable(target);
  glColor3f(1, 1, 1);
  glBegin(GL_TRIANGLE_STRIP);
  for (const float t : {0.0F, 1.0F}) {
    for (const float s : {0.0F, 1.0F}) {
      glTexCoord3f(s, t, r);
      glVertex2f(2 * s - 1, 2 * t - 1);
    }
  }
  glEnd();
  glDisable(target);
}

GLuint new_texture(GLenum target) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(target, texture);
  glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  return texture;
}

GLuint new_buffer(GLenum target, std::size_t size, const void* data) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(target, buffer);
  if (size != 0) glBufferData(target, static_cast<GLsizeiptr>(size), data, GL_DYNAMIC_DRAW);
  return buffer;
}

GLuint new_program(const char* vertex, const char* fragment) {
  const GLuint program = glCreateProgram();
  for (const GLenum type : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, type == GL_VERTEX_SHADER ? &vertex : &fragment, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  glUseProgram(program);
  return program;
}

GLuint new_fill_program(const std::string& fragment) {
  return new_program(
      "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 "
      "? 3 : -1, 0, 1); }",
      ("#version 330\n" + fragment).c_str());
}

void fill_viewport() { glDrawArrays(GL_TRIANGLES, 0, 3); }

GLuint new_framebuffer(int width, int height, int samples) {
  GLuint image = 0;
  GLuint framebuffer = 0;
  glGenRenderbuffers(1, &image);
  glBindRenderbuffer(GL_RENDERBUFFER, image);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_RGBA8, width, height);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, image);
  glViewport(0, 0, width, height);
  return framebuffer;
}

}  // namespace glreel::apps
