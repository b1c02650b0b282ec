// lint_scenes NAME plays one scene. With no name it lists them.

#include "tests/apps/lint/stage.h"

#include <GL/glx.h>

#include <algorithm>
#include <cstdio>
#include <tuple>

namespace lint_scenes {
namespace {

struct Stage {
  Display* display = nullptr;
  XVisualInfo* visual = nullptr;
  GLXContext context = nullptr;
  Window window = 0;
  std::map<std::tuple<int, int, int>, std::pair<GLuint, GLuint>> framebuffers_and_textures;
} stage;

const std::pair<GLuint, GLuint>& objects_of(int width, int height, int key) {
  const auto [entry, is_new] = stage.framebuffers_and_textures.try_emplace({width, height, key});
  auto& [framebuffer, texture] = entry->second;
  if (is_new) {
    glGenFramebuffers(1, &framebuffer);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 4, GL_RGBA8, width, height);
    glBindTexture(GL_TEXTURE_2D, 0);
  }
  return entry->second;
}

}  // namespace

void move_to_new_window(int width, int height) {
  const Window root = DefaultRootWindow(stage.display);
  XSetWindowAttributes attributes{};
  attributes.colormap = XCreateColormap(stage.display, root, stage.visual->visual, AllocNone);
  stage.window = XCreateWindow(stage.display, root, 0, 0, width, height, 0, stage.visual->depth,
                               InputOutput, stage.visual->visual, CWColormap, &attributes);
  XMapWindow(stage.display, stage.window);
  XSync(stage.display, False);
  glXMakeCurrent(stage.display, stage.window, stage.context);
}

void resize_window(int width, int height) {
  XResizeWindow(stage.display, stage.window, width, height);
  XSync(stage.display, False);
}

void clear() { glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT); }

void draw() { glRectf(-1, -1, 1, 1); }

void view(int x, int y, int width, int height) {
  glViewport(x, y, width, height);
  draw();
}

void whole_view() { view(0, 0, kWidth, kHeight); }

void scissor(int x, int y, int width, int height) {
  glEnable(GL_SCISSOR_TEST);
  glScissor(x, y, width, height);
}

void bind_framebuffer(int width, int height, int level, int key) {
  const auto [framebuffer, texture] = objects_of(width, height, key);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, level);
}

GLuint texture_of(int width, int height, int key) { return objects_of(width, height, key).second; }

void bind_window() { glBindFramebuffer(GL_FRAMEBUFFER, 0); }

void blit_to_window(int width, int height) {
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glBlitFramebuffer(0, 0, width, height, 0, 0, kWidth, kHeight, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  bind_window();
}

void use_broadcasting_program() {
  const GLuint program = glCreateProgram();
  const auto attach = [&](GLenum kind, const char* source) {
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  };
  attach(GL_VERTEX_SHADER,
         "#version 150\nin vec4 position; void main() { gl_Position = position; }");
  attach(GL_GEOMETRY_SHADER, R"(#version 150
    #extension GL_ARB_viewport_array : require
    layout(triangles) in;
    layout(triangle_strip, max_vertices = 12) out;
    void main() {
      for (int view = 0; view < 4; ++view) {
        for (int i = 0; i < 3; ++i) {
          gl_ViewportIndex = view;
          gl_Position = gl_in[i].gl_Position;
          EmitVertex();
        }
        EndPrimitive();
      }
    })");
  attach(GL_FRAGMENT_SHADER, "#version 150\nout vec4 color; void main() { color = vec4(1); }");
  glLinkProgram(program);
  glUseProgram(program);
}

}  // namespace lint_scenes

int main(int argc, char** argv) {
  using namespace lint_scenes;
  Scenes scenes = viewport_scenes();
  scenes.merge(scissor_scenes());
  scenes.merge(layout_scenes());
  if (argc != 2 || !scenes.contains(argv[1])) {
    for (const auto& [name, scene] : scenes) std::puts(name.c_str());
    return argc == 1 ? 0 : 1;
  }
  stage.display = XOpenDisplay(nullptr);
  if (stage.display == nullptr) return 1;
  int attributes[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 16, None};
  stage.visual = glXChooseVisual(stage.display, DefaultScreen(stage.display), attributes);
  stage.context = glXCreateContext(stage.display, stage.visual, nullptr, True);
  move_to_new_window(kWidth, kHeight);
  for (int frame = 0; frame < kFrames; ++frame) {
    scenes[argv[1]](frame);
    glXSwapBuffers(stage.display, stage.window);
  }
}
