// Preloaded, this gives llvmpipe two habits of a GPU's driver.
//
// A mapping that is not for reading shows rubbish in place of the buffer's contents. And it has two
// draws of extensions, which both draw one triangle from the arrays: glDrawMeshTasksNV, and one
// that no registry knows.

#define GL_GLEXT_PROTOTYPES
#include <GL/glx.h>
#include <dlfcn.h>

#include <string_view>
#include <vector>

namespace {

#define REAL(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

constexpr char kRubbish = 0x5b;
std::vector<char> decoy;
char* real_memory = nullptr;

void draw_mesh_tasks(GLuint first, GLuint /*count*/) {
  REAL(glDrawArrays)(GL_TRIANGLES, static_cast<GLint>(first), 3);
}

// Its arguments fill the registers of both kinds, and go on to the stack.
void draw_future(int a, int b, int c, int d, int e, int f, int g, float x, double y) {
  if (a + b + c + d + e + f + g == 28 && x == 0.5F && y == 0.25) draw_mesh_tasks(0, 1);
}

}  // namespace

extern "C" void* glMapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length,
                                  GLbitfield access) {
  void* memory = REAL(glMapBufferRange)(target, offset, length, access);
  if (memory == nullptr || (access & (GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT)) != 0) return memory;
  real_memory = static_cast<char*>(memory);
  decoy.assign(length, kRubbish);
  return decoy.data();
}

extern "C" GLboolean glUnmapBuffer(GLenum target) {
  for (std::size_t i = 0; i < decoy.size(); ++i) {
    if (decoy[i] != kRubbish) real_memory[i] = decoy[i];
  }
  decoy.clear();
  return REAL(glUnmapBuffer)(target);
}

extern "C" __GLXextFuncPtr glXGetProcAddress(const GLubyte* name) {
  const std::string_view text = reinterpret_cast<const char*>(name);
  if (text == "glDrawMeshTasksNV") return reinterpret_cast<__GLXextFuncPtr>(draw_mesh_tasks);
  if (text == "glDrawFutureXYZ") return reinterpret_cast<__GLXextFuncPtr>(draw_future);
  return REAL(glXGetProcAddress)(name);
}
