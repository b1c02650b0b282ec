// A scene named for a rule triggers it. One named "RULE/how" is a near miss, unless it says "also".

#include "tests/apps/lint/stage.h"

namespace lint_scenes {
namespace {

void cleared_view(int x, int y, int width, int height) {
  clear();
  view(x, y, width, height);
}

void offscreen_pass(int width, int height) {
  bind_framebuffer(width, height);
  cleared_view(0, 0, width, height);
}

// The window doubles at frame 2, and the viewport follows `lag` frames later.
void resize_with_lag(int frame, int lag) {
  if (frame == 2) resize_window(2 * kWidth, 2 * kHeight);
  const int scale = frame >= 2 + lag ? 2 : 1;
  cleared_view(0, 0, scale * kWidth, scale * kHeight);
}

void draw_mip_chain(bool shrinks) {
  for (int level = 0; level < 4; ++level) {
    bind_framebuffer(64, 64, level);
    const int size = shrinks ? 64 >> level : 64;
    view(0, 0, size, size);
  }
  bind_window();
  cleared_view(0, 0, kWidth, kHeight);
}

void perspective_view(double aspect) {
  glMatrixMode(GL_PROJECTION);
  glLoadIdentity();
  glFrustum(-0.5 * aspect, 1.5 * aspect, -1, 1, 1, 10);
  glRotatef(40, 1, 1, 0);
  cleared_view(0, 0, kWidth, kHeight);
}

Scenes value_scenes() {
  return {
      {"rejected-call", [](int frame) { cleared_view(0, 0, -1 - frame, kHeight); }},
      {"rejected-call/also-inside-begin",
       [](int) {
         clear();
         glBegin(GL_POINTS);
         glScissor(0, 0, 10, 10);
         glEnd();
       }},
      {"rejected-call/negative-origin", [](int) { cleared_view(-20, -20, kWidth, kHeight); }},
      {"empty-viewport", [](int) { cleared_view(0, 0, 0, 0); }},
      {"empty-viewport/also-outside", [](int) { cleared_view(0, kHeight, kWidth, kHeight); }},
      {"empty-viewport/rasterizer-discard",
       [](int) {
         glEnable(GL_RASTERIZER_DISCARD);
         view(0, 0, 0, 0);
         glDisable(GL_RASTERIZER_DISCARD);
         whole_view();
       }},
      {"empty-viewport/never-drawn-in",
       [](int) {
         glViewport(0, 0, 0, 0);
         cleared_view(0, 0, kWidth, kHeight);
       }},
      {"clamped", [](int) { cleared_view(0, 0, 99999, kHeight); }},
      {"clamped/at-the-limit", [](int) { cleared_view(0, 0, 16384, kHeight); }},
      {"aspect-mismatch", [](int) { perspective_view(1.03 * kWidth / kHeight); }},
      {"aspect-mismatch/one-percent", [](int) { perspective_view(1.01 * kWidth / kHeight); }},
  };
}

Scenes window_scenes() {
  return {
      {"hidpi-corner", [](int) { cleared_view(0, 0, kWidth / 2, kHeight / 2); }},
      {"hidpi-corner/also-fractional", [](int) { view(0, 0, 213, 160); }},
      {"hidpi-corner/two-ratios", [](int) { cleared_view(0, 0, kWidth / 2, kHeight * 3 / 4); }},
      {"hidpi-corner/blit-covers-the-rest",
       [](int) {
         offscreen_pass(64, 64);
         blit_to_window(64, 64);
         view(0, 0, kWidth / 2, kHeight / 2);
       }},
      {"stale-after-resize", [](int frame) { resize_with_lag(frame, kFrames); }},
      {"stale-after-resize/also-never-set",
       [](int frame) {
         if (frame == 2) resize_window(200, 100);
         clear();
         draw();
       }},
      {"stale-after-resize/two-frames-late", [](int frame) { resize_with_lag(frame, 2); }},
      {"stale-after-resize/dragged",
       [](int frame) {
         resize_window(kWidth + 40 * frame, kHeight + 30 * frame);
         const int known = frame > 0 ? frame - 1 : 0;
         view(0, 0, kWidth + 40 * known, kHeight + 30 * known);
       }},
      {"inherited-viewport",
       [](int frame) {
         if (frame == 2) move_to_new_window(2 * kWidth, 2 * kHeight);
         clear();
         draw();
       }},
      {"inherited-viewport/same-size",
       [](int frame) {
         if (frame == 2) move_to_new_window(kWidth, kHeight);
         clear();
         draw();
       }},
      {"unwritten-border", [](int) { view(0, 30, kWidth, kHeight - 60); }},
      {"unwritten-border/cleared", [](int) { cleared_view(0, 30, kWidth, kHeight - 60); }},
  };
}

Scenes framebuffer_scenes() {
  return {
      {"leaked-from-framebuffer",
       [](int) {
         offscreen_pass(kWidth / 2, kHeight / 2);
         bind_window();
         draw();
       }},
      {"leaked-from-framebuffer/set-again",
       [](int) {
         offscreen_pass(64, 64);
         bind_window();
         cleared_view(0, 0, 64, 64);
       }},
      {"leaked-from-framebuffer/popped",
       [](int) {
         glPushAttrib(GL_VIEWPORT_BIT);
         offscreen_pass(64, 64);
         glPopAttrib();
         bind_window();
         draw();
       }},
      {"not-set-for-framebuffer",
       [](int) {
         bind_framebuffer(512, 512);
         draw();
         bind_window();
         whole_view();
       }},
      {"not-set-for-framebuffer/also-previous-target",
       [](int) {
         offscreen_pass(128, 128);
         bind_framebuffer(64, 64);
         draw();
         bind_window();
         whole_view();
       }},
      {"not-set-for-framebuffer/also-set-early-for-window",
       [](int) {
         glViewport(0, 0, kWidth, kHeight);
         bind_framebuffer(64, 64);
         draw();
         bind_window();
         draw();
       }},
      {"not-set-for-framebuffer/set-before-binding",
       [](int) {
         glViewport(0, 0, kWidth, kHeight);
         for (const int key : {0, 1}) {
           bind_framebuffer(512, 512, 0, key);
           draw();
         }
         bind_window();
         whole_view();
       }},
      {"wrong-mip-size", [](int) { draw_mip_chain(false); }},
      {"wrong-mip-size/halved", [](int) { draw_mip_chain(true); }},
  };
}

}  // namespace

Scenes viewport_scenes() {
  Scenes scenes = value_scenes();
  scenes.merge(window_scenes());
  scenes.merge(framebuffer_scenes());
  return scenes;
}

}  // namespace lint_scenes
