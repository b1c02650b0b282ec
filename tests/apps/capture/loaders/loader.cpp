#include "tests/apps/capture/loaders/loader.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <dlfcn.h>

#include "tests/apps/capture/frames.h"

namespace glreel::apps {

Lookup from_library(const char* library) {
  void* handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
  require(handle != nullptr, library);
  return [handle](const char* name) {
    dlerror();
    void* symbol = dlsym(handle, name);
    require(symbol != nullptr && dlerror() == nullptr, name);
    return symbol;
  };
}

void draw_loaded_frame(const Lookup& lookup, int width, int height) {
  static float shift = 0;
  const GLuint program = LOAD(glCreateProgram)();
  for (const GLenum type : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const char* source = type == GL_VERTEX_SHADER
                             ? "#version 100\nattribute vec4 p; void main() { gl_Position = p; }"
                             : "#version 100\nvoid main() { gl_FragColor = gl_FragCoord / 64.0; }";
    const GLuint shader = LOAD(glCreateShader)(type);
    LOAD(glShaderSource)(shader, 1, &source, nullptr);
    LOAD(glCompileShader)(shader);
    LOAD(glAttachShader)(program, shader);
  }
  LOAD(glLinkProgram)(program);
  LOAD(glUseProgram)(program);

  // Client arrays with indices in a buffer: GLES has no glGetBufferSubData to read those with.
  shift += 0.2F;
  const GLfloat corners[] = {0, 0, shift - 1, -1, 1, -0.5F, 0, 1};
  const GLubyte indices[] = {1, 2, 3};
  GLuint buffer = 0;
  LOAD(glGenBuffers)(1, &buffer);
  LOAD(glBindBuffer)(GL_ELEMENT_ARRAY_BUFFER, buffer);
  LOAD(glBufferData)(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STATIC_DRAW);
  LOAD(glEnableVertexAttribArray)(0);
  LOAD(glVertexAttribPointer)(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
  LOAD(glViewport)(0, 0, width, height);
  LOAD(glClear)(GL_COLOR_BUFFER_BIT);
  LOAD(glDrawElements)(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, nullptr);
  save_loaded_frame(lookup, width, height);
}

void save_loaded_frame(const Lookup& lookup, int width, int height) {
  std::vector<unsigned char> pixels(4 * width * height);
  LOAD(glReadPixels)(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
  require(LOAD(glGetError)() == GL_NO_ERROR, "drawing without a GL error");
  save_frame(width, height, pixels);
}

void draw_offscreen_frame(const Lookup& lookup) {
  GLuint storage = 0;
  LOAD(glGenRenderbuffers)(1, &storage);
  LOAD(glBindRenderbuffer)(GL_RENDERBUFFER, storage);
  LOAD(glRenderbufferStorage)(GL_RENDERBUFFER, GL_RGBA8, 64, 48);
  GLuint framebuffer = 0;
  LOAD(glGenFramebuffers)(1, &framebuffer);
  LOAD(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer);
  LOAD(glFramebufferRenderbuffer)(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, storage);
  draw_loaded_frame(lookup, 64, 48);
}

}  // namespace glreel::apps
