// A library of the program's own that stands in for GL functions, as profilers and compatibility
// layers do, and finds the real ones with RTLD_NEXT.

#include <GL/glx.h>
#include <dlfcn.h>

#define NEXT(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

extern "C" void glDrawArrays(GLenum mode, GLint first, GLsizei count) {
  NEXT(glColor3f)(1, 0.5F, 0);
  NEXT(glDrawArrays)(mode, first, count);
}

extern "C" void glXSwapBuffers(Display* display, GLXDrawable drawable) {
  NEXT(glXSwapBuffers)(display, drawable);
}
