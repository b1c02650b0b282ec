// Named as in viewport_scenes.cpp.

#include "tests/apps/lint/stage.h"

namespace lint_scenes {
namespace {

constexpr int kHalf = kWidth / 2;

void clear_and_draw_half(int x) {
  glViewport(x, 0, kHalf, kHeight);
  clear();
  draw();
}

void panel() {
  scissor(10, 10, 50, 50);
  draw();
}

Scenes clear_scenes() {
  return {
      {"clear-wipes-view",
       [](int) {
         for (const int x : {0, kHalf}) clear_and_draw_half(x);
       }},
      {"clear-wipes-view/depth-only",
       [](int) {
         clear_and_draw_half(0);
         glViewport(kHalf, 0, kHalf, kHeight);
         glClear(GL_DEPTH_BUFFER_BIT);
         draw();
       }},
      {"clear-wipes-view/copied",
       [](int) {
         clear_and_draw_half(0);
         glBindTexture(GL_TEXTURE_2D, texture_of(kHalf, kHeight));
         glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, kHalf, kHeight);
         clear_and_draw_half(kHalf);
       }},
      {"clear-wipes-view/sampled",
       [](int) {
         for (const int size : {128, 64}) {
           bind_framebuffer(128, 128);
           glViewport(0, 0, size, size);
           clear();
           draw();
           bind_window();
           glBindTexture(GL_TEXTURE_2D, texture_of(128, 128));
           whole_view();
           glBindTexture(GL_TEXTURE_2D, 0);
         }
       }},
  };
}

Scenes stale_scenes() {
  return {
      {"stale-scissor",
       [](int) {
         clear();
         glDisable(GL_SCISSOR_TEST);
         whole_view();
         panel();
       }},
      {"stale-scissor/also-blit",
       [](int) {
         glDisable(GL_SCISSOR_TEST);
         bind_framebuffer(kWidth, kHeight);
         whole_view();
         panel();
         blit_to_window(kWidth, kHeight);
       }},
      {"stale-scissor/set-for-the-blit",
       [](int) {
         glDisable(GL_SCISSOR_TEST);
         clear();
         bind_framebuffer(kWidth, kHeight);
         whole_view();
         scissor(10, 10, 50, 50);
         blit_to_window(kWidth, kHeight);
       }},
      {"stale-scissor/enabled-for-the-clear",
       [](int frame) {
         if (frame == 0) glScissor(10, 10, 50, 50);
         glEnable(GL_SCISSOR_TEST);
         clear();
         glDisable(GL_SCISSOR_TEST);
         whole_view();
       }},
      {"stale-scissor/draws-stay-inside",
       [](int frame) {
         if (frame == 0) scissor(10, 10, 50, 50);
         clear();
         whole_view();
       }},
  };
}

void inset_under(int x, int y, int size) {
  glDisable(GL_SCISSOR_TEST);
  whole_view();
  scissor(x, y, size, size);
  view(200, 160, 80, 80);
}

}  // namespace

Scenes scissor_scenes() {
  Scenes scenes{
      {"scissor-misses-viewport", [](int) { inset_under(200, 0, 80); }},
      {"scissor-misses-viewport/also-dpi", [](int) { inset_under(100, 80, 40); }},
      {"scissor-misses-viewport/one-draw-of-many",
       [](int) {
         glViewport(0, 0, kWidth, kHeight);
         for (int row = 0; row < 7; ++row) {
           scissor(0, 40 * row, kWidth, 40);
           draw();
         }
       }},
      {"scissor-misses-viewport/scrolled-out-widget",
       [](int) {
         glDisable(GL_SCISSOR_TEST);
         whole_view();
         scissor(0, 0, 100, 200);
         for (int row = 0; row < 12; ++row) view(0, 20 * row, 100, 20);
       }},
  };
  scenes.merge(clear_scenes());
  scenes.merge(stale_scenes());
  return scenes;
}

}  // namespace lint_scenes
