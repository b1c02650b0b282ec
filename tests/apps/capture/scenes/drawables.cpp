// Drawables whose size cannot be guessed from the viewport, and pixel formats that show.

#include "tests/apps/capture/scenes/scene.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

void triangle_frame(GlxWindow& window) {
  clear();
  draw_triangle();
  window.present();
}

void shrinking_window(GlxWindow& window) {
  triangle_frame(window);
  window.resize(30, 20);
  glViewport(0, 0, 30, 20);
  triangle_frame(window);
}

void resize_without_viewport(GlxWindow& window) {
  triangle_frame(window);
  window.resize(100, 30);
  triangle_frame(window);
}

// Mesa keeps the old buffer until the swap.
void resize_within_a_frame(GlxWindow& window) {
  clear();
  XResizeWindow(static_cast<Display*>(GlxWindow::display()), window.id(), 90, 70);
  window.make_current();
  glViewport(0, 0, 90, 70);
  triangle_frame(window);
  window.resize(90, 70);
  triangle_frame(window);
}

void viewport_before_bind(GlxWindow& window) {
  const GLuint texture = new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glViewport(0, 0, 256, 256);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  clear();
  draw_triangle();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glViewport(0, 0, 64, 48);
  draw_texture();
  window.present();
}

void oversized_viewport(GlxWindow& window) {
  glViewport(-40, -30, 200, 150);
  triangle_frame(window);
}

// Without alpha bits, destination alpha is 1 whatever was cleared.
void destination_alpha(GlxWindow& window) {
  glEnable(GL_BLEND);
  glBlendFunc(GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA);
  triangle_frame(window);
}

void srgb_writes(GlxWindow& window) {
  glEnable(GL_FRAMEBUFFER_SRGB);
  triangle_frame(window);
}

// Without a stencil buffer, the test always passes.
void stencil_test(GlxWindow& window) {
  glEnable(GL_STENCIL_TEST);
  glStencilFunc(GL_NEVER, 0, 0);
  triangle_frame(window);
}

// It never swaps, so it must be the last scene of a run.
void single_buffered(GlxWindow& window) {
  clear();
  draw_triangle();
  glFlush();
  window.save();
}

}  // namespace

std::span<const Scene> drawable_scenes() {
  static const Scene kScenes[] = {
      {"no_viewport", triangle_frame, {.width = 75, .height = 33}},
      {"shrinking_window", shrinking_window},
      {"resize_without_viewport", resize_without_viewport},
      {"resize_within_a_frame", resize_within_a_frame},
      {"viewport_before_bind", viewport_before_bind},
      {"oversized_viewport", oversized_viewport},
      {"larger_than_the_screen", triangle_frame, {.width = 2500, .height = 40}},
      {"no_alpha", destination_alpha, {.config = {GLX_ALPHA_SIZE, 0}}},
      {"with_alpha", destination_alpha, {.config = {GLX_ALPHA_SIZE, 8}}},
      {"multisampled", triangle_frame, {.config = {GLX_SAMPLES, 4}}},
      {"srgb", srgb_writes, {.config = {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 1}}},
      {"not_srgb", srgb_writes, {.config = {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 0}}},
      {"no_stencil", stencil_test, {.config = {GLX_STENCIL_SIZE, 0, GLX_DEPTH_SIZE, 24}}},
      {"single_buffered", single_buffered, {.config = {GLX_DOUBLEBUFFER, 0}}},
  };
  return kScenes;
}

}  // namespace glreel::apps
