// A split-screen race with a minimap, in OpenGL 1.1 so that it runs anywhere.
//
//   glreel-sample [--frames N] [--bug]
//
// --bug plants the mistake that docs/inspector.md hunts down.

#include <GLFW/glfw3.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "tests/apps/sample/world.h"

namespace sample {
namespace {

struct Box {
  int x, y, width, height;
};

struct Game {
  GLuint island = compile_island();
  GLuint car = compile_car();
  int frame = 0;
  bool has_bug = false;
};

void begin_view(const Box& box, Vec background, bool scissored = true) {
  glViewport(box.x, box.y, box.width, box.height);
  glScissor(box.x, box.y, box.width, box.height);
  if (scissored) glEnable(GL_SCISSOR_TEST);
  glClearColor(background.x, background.y, background.z, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glDisable(GL_SCISSOR_TEST);
}

void reset_matrices() {
  for (const GLenum mode : {GL_MODELVIEW, GL_PROJECTION}) {
    glMatrixMode(mode);
    glLoadIdentity();
  }
}

void look_at(Vec eye, Vec ahead, Vec up) {
  const Vec forward = normalized(ahead - eye);
  const Vec right = normalized(cross(forward, up));
  const Vec top = cross(right, forward);
  const GLfloat rotation[] = {right.x, top.x, -forward.x, 0, right.y, top.y, -forward.y, 0,
                              right.z, top.z, -forward.z, 0, 0,       0,     0,          1};
  glMatrixMode(GL_MODELVIEW);
  glLoadMatrixf(rotation);
  glTranslatef(-eye.x, -eye.y, -eye.z);
}

void draw_world(const Game& game, float car_size) {
  const GLfloat sun[] = {-0.5F, 0.75F, 0.45F, 0};
  glLightfv(GL_LIGHT0, GL_POSITION, sun);
  glEnable(GL_LIGHTING);
  glEnable(GL_DEPTH_TEST);
  glCallList(game.island);
  for (int player = 0; player < kPlayers; ++player) {
    const Car car = car_of(player, game.frame);
    glPushMatrix();
    glTranslatef(car.position.x, car.position.y, car.position.z);
    glRotatef(std::atan2(car.heading.x, car.heading.z) * 57.29578F, 0, 1, 0);
    glScalef(car_size, car_size, car_size);
    glColor3fv(&kPlayerColors[player].x);
    glCallList(game.car);
    glPopMatrix();
  }
  glDisable(GL_DEPTH_TEST);
  glDisable(GL_LIGHTING);
}

void draw_sky() {
  const struct {
    float y;
    Vec color;
  } bands[] = {{0.3F, kHaze}, {0.6F, {0.72F, 0.74F, 0.86F}}, {1, {0.33F, 0.52F, 0.84F}}};
  glBegin(GL_QUAD_STRIP);
  for (const auto& band : bands) {
    glColor3fv(&band.color.x);
    glVertex2f(-1, band.y);
    glVertex2f(1, band.y);
  }
  glEnd();
}

void draw_lap_bar(const Car& car, Vec color) {
  glColor3f(0.08F, 0.09F, 0.12F);
  glRectf(-0.5F, -0.93F, 0.5F, -0.89F);
  glColor3fv(&color.x);
  glRectf(-0.49F, -0.92F, -0.49F + 0.98F * car.lap, -0.90F);
}

void draw_player_view(const Game& game, int player, const Box& box) {
  begin_view(box, kHaze, !(game.has_bug && player == 1));
  reset_matrices();
  draw_sky();
  const double half_height = 0.62;
  const double half_width = half_height * box.width / box.height;
  glFrustum(-half_width, half_width, -half_height, half_height, 1, 300);
  const Car car = car_of(player, game.frame);
  const Vec up{0, 1, 0};
  look_at(car.position - car.heading * 7.5F + up * 4.2F, car.position + car.heading * 9 + up, up);
  glEnable(GL_FOG);
  draw_world(game, 1);
  glDisable(GL_FOG);
  reset_matrices();
  draw_lap_bar(car, kPlayerColors[player]);
}

void draw_minimap(const Game& game, const Box& box) {
  begin_view(box, kSea);
  reset_matrices();
  glOrtho(-kIslandRadius, kIslandRadius, -kIslandRadius, kIslandRadius, 1, 200);
  look_at({0, 100, 0}, {}, {0, 0, -1});
  draw_world(game, 4);
  reset_matrices();
  glColor3f(0.08F, 0.09F, 0.12F);
  for (const float side : {-1.0F, 1.0F}) {
    glRectf(-1, side, 1, side * 0.97F);
    glRectf(side, -1, side * 0.97F, 1);
  }
}

void draw_frame(const Game& game, int width, int height) {
  const int gap = 4;
  const int half = (width - gap) / 2;
  const int map = std::min(width, height) / 3;
  if (half <= 0 || map <= 0) return;
  glClearColor(0.08F, 0.09F, 0.12F, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  draw_player_view(game, 0, {0, 0, half, height});
  draw_player_view(game, 1, {width - half, 0, half, height});
  draw_minimap(game, {width - map - map / 10, height - map - map / 10, map, map});
}

void set_up_light_and_fog() {
  const GLfloat ambient[] = {0.46F, 0.46F, 0.56F, 1};
  const GLfloat sunlight[] = {0.72F, 0.66F, 0.54F, 1};
  const GLfloat haze[] = {kHaze.x, kHaze.y, kHaze.z, 1};
  glLightModelfv(GL_LIGHT_MODEL_AMBIENT, ambient);
  glLightfv(GL_LIGHT0, GL_DIFFUSE, sunlight);
  for (const GLenum feature : {GL_LIGHT0, GL_COLOR_MATERIAL, GL_NORMALIZE}) glEnable(feature);
  glFogi(GL_FOG_MODE, GL_LINEAR);
  glFogf(GL_FOG_START, 25);
  glFogf(GL_FOG_END, 190);
  glFogfv(GL_FOG_COLOR, haze);
}

}  // namespace
}  // namespace sample

int main(int argc, char** argv) {
  long frames = -1;
  bool has_bug = false;
  for (int i = 1; i < argc; ++i) {
    const std::string_view argument = argv[i];
    if (argument == "--frames" && i + 1 < argc) {
      frames = std::strtol(argv[++i], nullptr, 10);
    } else if (argument == "--bug") {
      has_bug = true;
    } else {
      std::fputs("usage: glreel-sample [--frames N] [--bug]\n", stderr);
      return 1;
    }
  }
  glfwSetErrorCallback(
      [](int, const char* text) { std::fprintf(stderr, "glreel-sample: %s\n", text); });
  if (glfwInit() != GLFW_TRUE) return 1;
  GLFWwindow* window = glfwCreateWindow(960, 540, "glreel sample", nullptr, nullptr);
  if (window == nullptr) return 1;
  glfwMakeContextCurrent(window);
  glfwSwapInterval(1);
  sample::set_up_light_and_fog();
  for (sample::Game game{.has_bug = has_bug}; game.frame != frames; ++game.frame) {
    int width = 0;
    int height = 0;
    glfwGetFramebufferSize(window, &width, &height);
    sample::draw_frame(game, width, height);
    glfwSwapBuffers(window);
    glfwPollEvents();
    if (glfwWindowShouldClose(window) != 0 || glfwGetKey(window, GLFW_KEY_ESCAPE) == GLFW_PRESS)
      break;
  }
  glfwTerminate();
}
