// Sound ways of drawing that look odd. No rule may fire on any of them.

#include "tests/apps/lint/stage.h"

namespace lint_scenes {
namespace {

void scissored_view(int x, int y, int width, int height) {
  scissor(x, y, width, height);
  glViewport(x, y, width, height);
  clear();
  draw();
}

void four_players(int /*frame*/) {
  for (int i = 0; i < 4; ++i) {
    scissored_view(i % 2 * kWidth / 2, i / 2 * kHeight / 2, kWidth / 2, kHeight / 2);
  }
}

// Three times 106 leaves two columns, one on each side.
void three_columns(int /*frame*/) {
  for (int i = 0; i < 3; ++i) view(1 + i * (kWidth / 3), 0, kWidth / 3, kHeight);
}

// The left view needs no new viewport after its framebuffer.
void split_through_framebuffer(int /*frame*/) {
  for (const int x : {0, kWidth / 2}) {
    bind_framebuffer(kWidth / 2, kHeight);
    view(0, 0, kWidth / 2, kHeight);
    bind_window();
    if (x != 0) glViewport(x, 0, kWidth / 2, kHeight);
    draw();
  }
}

void split_by_blits(int /*frame*/) {
  for (const int x : {0, kWidth / 2}) {
    bind_framebuffer(kWidth, kHeight);
    scissored_view(x, 0, kWidth / 2, kHeight);
    blit_to_window(kWidth, kHeight);
  }
}

void minimap(int /*frame*/) {
  scissored_view(0, 0, kWidth, kHeight);
  scissored_view(0, 0, kWidth / 3, kHeight / 3);
}

void shadow_atlas(int /*frame*/) {
  bind_framebuffer(256, 256);
  clear();
  for (int i = 0; i < 4; ++i) scissored_view(i % 2 * 128, i / 2 * 128, 128, 128);
  glDisable(GL_SCISSOR_TEST);
  bind_window();
  whole_view();
}

void padded_framebuffer(int /*frame*/) {
  bind_framebuffer(512, 256);
  draw();
  blit_to_window(kWidth, kHeight);
  draw();
}

void viewport_array(int frame) {
  if (frame == 0) use_broadcasting_program();
  clear();
  const GLfloat views[] = {0, 0, 160, 120, 160, 0, 160, 120, 0, 120, 160.5F, 120, 0, 0, 0, 0};
  glViewportArrayv(0, 4, views);
  glBegin(GL_TRIANGLES);
  glVertex2f(-1, -1);
  glVertex2f(1, -1);
  glVertex2f(0, 1);
  glEnd();
}

}  // namespace

Scenes layout_scenes() {
  return {
      {"layout/four-players", four_players},
      {"layout/three-columns", three_columns},
      {"layout/split-through-framebuffer", split_through_framebuffer},
      {"layout/split-by-blits", split_by_blits},
      {"layout/minimap", minimap},
      {"layout/shadow-atlas", shadow_atlas},
      {"layout/padded-framebuffer", padded_framebuffer},
      {"layout/viewport-array", viewport_array},
      {"layout/oversized", [](int) { view(-kWidth, -kHeight, 3 * kWidth, 3 * kHeight); }},
  };
}

}  // namespace lint_scenes
