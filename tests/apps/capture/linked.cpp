// A program that calls GL by name. It is built on libepoxy, on GLEW, and on GL itself; the last as
// a plug-in too.

#if defined(WITH_EPOXY)
#include <epoxy/gl.h>
#elif defined(WITH_GLEW)
#include <GL/glew.h>
#else
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#endif

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/glx_window.h"

// From own_symbols.cpp.
extern "C" [[gnu::weak]] bool use_own_symbols();

extern "C" void draw_linked_frames() {
  using namespace glreel::apps;
  const GlxWindow window;
#if defined(WITH_GLEW)
  require(glewInit() == GLEW_OK, "glewInit");
#endif
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  for (const GLfloat top : {1.0F, 0.5F}) {
    const GLfloat corners[] = {-1, -1, 1, -0.5F, 0, top};
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STREAM_DRAW);
    if (use_own_symbols != nullptr) require(use_own_symbols(), "using its own symbols");
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    window.present();
  }
}

int main() { draw_linked_frames(); }
