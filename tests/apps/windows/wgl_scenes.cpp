// A Windows program for the tests of opengl32.dll: wgl_scenes SCENE. It loads the library at run
// time, as SDL does, and saves each frame as it reads it back.

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

// After windows.h, which they need.
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>

#include <cstdio>
#include <string>
#include <utility>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/streaming.h"

namespace {

using glreel::apps::require;

HMODULE library = nullptr;

void* find(const char* name) {
  FARPROC address = GetProcAddress(library, name);
  if (address == nullptr) {
    address = reinterpret_cast<decltype(&wglGetProcAddress)>(find("wglGetProcAddress"))(name);
  }
  require(address != nullptr, name);
  return reinterpret_cast<void*>(address);
}

#define CALL(name) reinterpret_cast<decltype(&(name))>(find(#name))

[[maybe_unused]] HGLRC WINAPI wglCreateContextAttribsARB(HDC, HGLRC, const int*);

class Window {
 public:
  Window(int width, int height)
      : window_(CreateWindowA("STATIC", "", WS_POPUP | WS_VISIBLE, 0, 0, width, height, nullptr,
                              nullptr, nullptr, nullptr)),
        device(GetDC(window_)) {
    PIXELFORMATDESCRIPTOR format{sizeof format, 1,
                                 PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL | PFD_DOUBLEBUFFER,
                                 PFD_TYPE_RGBA, 32};
    format.cDepthBits = 24;
    require(SetPixelFormat(device, ChoosePixelFormat(device, &format), &format), "a pixel format");
    context = CALL(wglCreateContext)(device);
    require(CALL(wglMakeCurrent)(device, context), "a context");
  }
  ~Window() {
    CALL(wglDeleteContext)(context);
    DestroyWindow(window_);
  }

  void resize(int width, int height) const {
    SetWindowPos(window_, nullptr, 0, 0, width, height, SWP_NOZORDER);
    for (MSG message; PeekMessageA(&message, nullptr, 0, 0, PM_REMOVE);) DispatchMessageA(&message);
  }

  void present() const {
    RECT size{};
    GetClientRect(window_, &size);
    std::vector<unsigned char> rgba(std::size_t{4} * size.right * size.bottom);
    CALL(glReadPixels)(0, 0, size.right, size.bottom, GL_RGBA, GL_UNSIGNED_BYTE, rgba.data());
    require(CALL(glGetError)() == GL_NO_ERROR, "no GL error");
    glreel::apps::save_frame(size.right, size.bottom, rgba);
    SwapBuffers(device);
  }

 private:
  HWND window_;

 public:
  HDC device;
  HGLRC context;
};

void draw_box(int step) {
  CALL(glClearColor)(0.2F, 0.4F, 0.2F * static_cast<float>(step % 5), 1);
  CALL(glClear)(GL_COLOR_BUFFER_BIT);
  const GLdouble corners[] = {-0.5, -0.5, 0.5, -0.5, 0.5, 0.5, -0.5, 0.5};
  CALL(glEnableClientState)(GL_VERTEX_ARRAY);
  CALL(glVertexPointer)(2, GL_DOUBLE, 0, corners);
  CALL(glDrawArrays)(GL_QUADS, 0, 4);
}

// A font's lists are made in one context and used in another, and the window is resized.
void fixed_function() {
  Window window(96, 64);
  HGLRC second = CALL(wglCreateContext)(window.device);
  require(CALL(wglShareLists)(window.context, second), "sharing");
  SelectObject(window.device, GetStockObject(SYSTEM_FONT));
  require(CALL(wglUseFontBitmapsA)(window.device, 0, 128, 1000), "a font");
  CALL(wglDeleteContext)(std::exchange(window.context, second));
  CALL(wglMakeCurrent)(window.device, second);
  for (int frame = 0; frame < 3; ++frame) {
    if (frame == 2) window.resize(120, 80);
    draw_box(frame);
    CALL(glRasterPos2f)(-1, -0.875F);
    CALL(glListBase)(1000);
    CALL(glCallLists)(8, GL_UNSIGNED_BYTE, "glreel_9");
    window.present();
  }
}

void attach_shader(GLuint program, GLenum stage, const char* source) {
  const GLuint shader = CALL(glCreateShader)(stage);
  CALL(glShaderSource)(shader, 1, &source, nullptr);
  CALL(glCompileShader)(shader);
  CALL(glAttachShader)(program, shader);
}

// The real context comes by way of a dummy one.
void viewport_array() {
  decltype(&wglCreateContextAttribsARB) create = nullptr;
  {
    const Window dummy(8, 8);
    create = CALL(wglCreateContextAttribsARB);
  }
  Window window(96, 64);
  const int core_4_1[] = {0x2091, 4, 0x2092, 1, 0x9126, 1, 0};
  CALL(wglDeleteContext)(std::exchange(window.context, create(window.device, nullptr, core_4_1)));
  require(window.context != nullptr && CALL(wglMakeCurrent)(window.device, window.context),
          "a core context");

  const GLuint program = CALL(glCreateProgram)();
  attach_shader(program, GL_VERTEX_SHADER, "#version 410\nvoid main() {}");
  attach_shader(program, GL_GEOMETRY_SHADER, R"(#version 410
      layout(points, invocations = 2) in;
      layout(triangle_strip, max_vertices = 4) out;
      uniform Colors { vec4 colors[2]; };
      flat out vec4 color;
      void main() {
        for (int i = 0; i < 4; ++i) {
          gl_ViewportIndex = gl_InvocationID;
          color = colors[gl_InvocationID];
          gl_Position = vec4(i % 2 * 2 - 1, i / 2 * 2 - 1, 0, 1);
          EmitVertex();
        }
      })");
  attach_shader(program, GL_FRAGMENT_SHADER,
                "#version 410\nflat in vec4 color; out vec4 o; void main() { o = color; }");
  CALL(glLinkProgram)(program);
  CALL(glUseProgram)(program);
  GLuint names[2] = {};
  CALL(glGenVertexArrays)(1, &names[0]);
  CALL(glBindVertexArray)(names[0]);
  CALL(glGenBuffers)(1, &names[1]);
  CALL(glBindBuffer)(GL_UNIFORM_BUFFER, names[1]);
  CALL(glBufferData)(GL_UNIFORM_BUFFER, 32, nullptr, GL_DYNAMIC_DRAW);
  auto* colors = static_cast<GLfloat*>(CALL(glMapBuffer)(GL_UNIFORM_BUFFER, GL_WRITE_ONLY));
  for (const GLfloat value : {1.0F, 0.6F, 0.0F, 1.0F, 0.0F, 0.4F, 1.0F, 1.0F}) *colors++ = value;
  CALL(glUnmapBuffer)(GL_UNIFORM_BUFFER);
  // These two are arrays of a type whose size differs between 32-bit and 64-bit programs.
  const GLintptr offset = 0;
  const GLsizeiptr size = 32;
  CALL(glBindBuffersRange)(GL_UNIFORM_BUFFER, 0, 1, &names[1], &offset, &size);
  for (int frame = 0; frame < 3; ++frame) {
    CALL(glClear)(GL_COLOR_BUFFER_BIT);
    CALL(glViewportIndexedf)(0, 4, 4, 40, 56);
    CALL(glViewportIndexedf)(1, 52, 4, 40, 16.0F * static_cast<float>(frame + 1));
    CALL(glDrawArrays)(GL_POINTS, 0, 1);
    window.present();
  }
}

void reload() {
  for (int round = 0; round < 2; ++round) {
    {
      const Window window(96, 64);
      draw_box(round);
      window.present();
    }
    FreeLibrary(library);
    library = LoadLibraryA("opengl32.dll");
  }
}

// Says when it is ready to be killed. Its calls fill more than one piece of a log, and the ring.
void hang() {
  const Window window(96, 64);
  const std::vector<char> texels(std::size_t{2048} * 2048 * 4);
  for (int frame = 0; frame < 3; ++frame) {
    CALL(glTexImage2D)
    (GL_TEXTURE_2D, 0, GL_RGBA, 2048, 2048, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
    draw_box(frame);
    window.present();
  }
  std::puts("ready");
  std::fflush(stdout);
  Sleep(100'000);
}

// Through a coherent ring, which Windows' own watch on writes then follows.
void mapped_ring() {
  constexpr GLbitfield kAccess = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  constexpr GLsizeiptr kSize = 4 << 20;
  const Window window(96, 64);
  const GLuint program = CALL(glCreateProgram)();
  attach_shader(program, GL_FRAGMENT_SHADER, R"(#version 330
      uniform samplerBuffer colors; uniform int at;
      void main() { gl_FragColor = texelFetch(colors, at); })");
  CALL(glLinkProgram)(program);
  CALL(glUseProgram)(program);
  CALL(glBindBuffer)(GL_TEXTURE_BUFFER, 1);
  CALL(glBufferStorage)(GL_TEXTURE_BUFFER, kSize, nullptr, kAccess);
  CALL(glTexBuffer)(GL_TEXTURE_BUFFER, GL_RGBA8, 1);
  auto* ring = static_cast<GLuint*>(CALL(glMapBufferRange)(GL_TEXTURE_BUFFER, 0, kSize, kAccess));
  for (int frame = 0; frame < 3; ++frame) {
    for (int column = 0; column < 96; ++column) {
      ring[column * 10'000] = 0x010305 * column << frame;
      CALL(glUniform1i)(CALL(glGetUniformLocation)(program, "at"), column * 10'000);
      CALL(glViewport)(column, 0, 1, 64);
      CALL(glRectf)(-1, -1, 1, 1);
    }
    window.present();
  }
}

void failed_make_current() {
  const Window window(96, 64);
  draw_box(0);
  window.present();
  require(!CALL(wglMakeCurrent)(window.device, reinterpret_cast<HGLRC>(0x4321)), "being refused");
  // Windows has now released the context, and Wine has kept it.
  if (CALL(wglGetCurrentContext)() == nullptr) CALL(glEnable)(GL_COLOR_LOGIC_OP);
  CALL(wglMakeCurrent)(window.device, window.context);
  draw_box(1);
  window.present();
}

// The same calls as tests/apps/capture makes.
void streaming() {
  const Window window(64, 48);
  glreel::apps::stream_vertices(find, [&] { SwapBuffers(window.device); });
}

}  // namespace

int main(int argc, char** argv) {
  library = LoadLibraryA("opengl32.dll");
  require(argc == 2 && library != nullptr, "a scene, and opengl32.dll");
  const std::string scene = argv[1];
  if (scene == "fixed") fixed_function();
  if (scene == "array") viewport_array();
  if (scene == "reload") reload();
  if (scene == "hang") hang();
  if (scene == "ring") mapped_ring();
  if (scene == "refused") failed_make_current();
  if (scene == "streaming") streaming();
  return scene == "fixed" ? 7 : 0;
}
