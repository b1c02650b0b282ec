// Programs that ask what the driver has, or use what a GPU's has. Run one at a time.

#include <cstdio>
#include <cstring>
#include <type_traits>

#include "tests/apps/capture/scenes/scene.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

template <typename Function>
Function* look_up(const char* name) {
  return reinterpret_cast<Function*>(glXGetProcAddress(reinterpret_cast<const GLubyte*>(name)));
}

void print_indexed(const char* label, GLenum count_name, GLenum name) {
  GLint count = 0;
  glGetIntegerv(count_name, &count);
  std::printf("%s:", label);
  for (GLint i = 0; i < count; ++i) std::printf(" %s,", glGetStringi(name, i));
  std::puts("");
  require(glGetError() == GL_NO_ERROR, "listing without an error");
  require(glGetStringi(name, count) == nullptr && glGetError() == GL_INVALID_VALUE,
          "being refused an index beyond the list");
}

// The highest core version for which GLX makes a context, as engines find it.
int highest_core_version(Display* display) {
  int count = 0;
  GLXFBConfig config = glXGetFBConfigs(display, DefaultScreen(display), &count)[0];
  XSetErrorHandler([](Display* /*display*/, XErrorEvent* /*error*/) { return 0; });
  for (const int version : {46, 45, 41, 33, 32}) {
    const int wanted[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, version / 10,
                          GLX_CONTEXT_MINOR_VERSION_ARB, version % 10, None};
    const auto create = look_up<std::remove_pointer_t<PFNGLXCREATECONTEXTATTRIBSARBPROC>>(
        "glXCreateContextAttribsARB");
    if (create(display, config, nullptr, True, wanted) != nullptr) return version;
  }
  return 0;
}

void print_features(GlxWindow& window) {
  auto* display = static_cast<Display*>(GlxWindow::display());
  GLint64 major = 0;
  GLfloat minor = 0;
  glGetInteger64v(GL_MAJOR_VERSION, &major);
  glGetFloatv(GL_MINOR_VERSION, &minor);
  std::printf("numbers: %d.%g\nversion: %s\nlanguage: %s\nextensions: %s\nglx: %s\ncore: %d\n",
              static_cast<int>(major), minor, glGetString(GL_VERSION),
              glGetString(GL_SHADING_LANGUAGE_VERSION), glGetString(GL_EXTENSIONS),
              glXQueryExtensionsString(display, DefaultScreen(display)),
              highest_core_version(display));
  print_indexed("indexed", GL_NUM_EXTENSIONS, GL_EXTENSIONS);
  print_indexed("languages", GL_NUM_SHADING_LANGUAGE_VERSIONS, GL_SHADING_LANGUAGE_VERSION);
  clear();
  draw_triangle();
  window.present();
}

// Prints what the driver says of its limits and of two blocks, as JSON.
void print_layouts(GlxWindow& /*window*/) {
  const GLuint program = new_program(
      "#version 330\nvoid main() {}",
      "#version 330\n#extension GL_ARB_shader_storage_buffer_object : require\n"
      "uniform U { float weights[3]; layout(row_major) mat3x2 turn; };"
      "struct Light { vec3 color; float cone[2]; }; buffer S { int count; Light lights[]; };"
      "out vec4 o; void main() { o = vec4(turn[1] * weights[2], count, lights[1].cone[1]); }");
  const auto ask = [&](GLenum interface, const char* name, GLenum property) {
    GLint value = 0;
    glGetProgramResourceiv(program, interface, glGetProgramResourceIndex(program, interface, name),
                           1, &property, 1, nullptr, &value);
    return value;
  };
  std::printf("[%d, %d, %d, %d, %d, %d, %d", ask(GL_UNIFORM_BLOCK, "U", GL_BUFFER_DATA_SIZE),
              ask(GL_UNIFORM, "weights", GL_ARRAY_STRIDE), ask(GL_UNIFORM, "turn", GL_OFFSET),
              ask(GL_UNIFORM, "turn", GL_MATRIX_STRIDE), ask(GL_UNIFORM, "turn", GL_IS_ROW_MAJOR),
              ask(GL_BUFFER_VARIABLE, "lights[0].cone", GL_OFFSET),
              ask(GL_BUFFER_VARIABLE, "lights[0].cone", GL_TOP_LEVEL_ARRAY_STRIDE));
  for (const GLenum name : {GL_MAX_SAMPLES, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT}) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    std::printf(", %d", value);
  }
  std::puts("]");
  require(glGetError() == GL_NO_ERROR, "asking without an error");
}

// With gpu_quirks.cpp. Each frame has a triangle only if the draw finds what was just written.
void extension_draws(GlxWindow& window) {
  constexpr GLbitfield kAccess = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  new_buffer(GL_ARRAY_BUFFER, 0, nullptr);
  glBufferStorage(GL_ARRAY_BUFFER, 1 << 20, nullptr, kAccess);
  void* map = glMapBufferRange(GL_ARRAY_BUFFER, 0, 1 << 20, kAccess);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  for (const GLfloat top : {1.0F, 0.0F}) {
    const GLfloat corners[] = {-1, -1, 1, -1, 0, top};
    std::memcpy(map, corners, sizeof corners);
    clear();
    if (top == 1) look_up<void(GLuint, GLuint)>("glDrawMeshTasksNV")(0, 1);
    if (top == 0) {
      look_up<void(int, int, int, int, int, int, int, float, double)>("glDrawFutureXYZ")(
          1, 2, 3, 4, 5, 6, 7, 0.5F, 0.25);
    }
    window.present();
  }
}

// The last is a stub here, but on NVIDIA's driver it copies between contexts.
void unhooked_glx(GlxWindow& window) {
  auto* display = static_cast<Display*>(GlxWindow::display());
  glXQueryVersion(display, nullptr, nullptr);
  look_up<void(Display*, GLXDrawable, int)>("glXSwapIntervalEXT")(display, window.id(), 0);
  look_up<void()>("glXCopyImageSubDataNV")();
  clear();
  window.present();
}

}  // namespace

std::span<const Scene> question_scenes() {
  static const Scene kScenes[] = {
      {"print_features", print_features},
      {"print_layouts", print_layouts},
      {"extension_draws", extension_draws},
      {"unhooked_glx", unhooked_glx},
  };
  return kScenes;
}

}  // namespace glreel::apps
