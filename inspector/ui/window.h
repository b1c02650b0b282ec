#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <string>

#include "replayer/image/image.h"

struct GLFWwindow;

namespace glreel::ui {

// What the user did since the last drawing, beside what Dear ImGui is told.
struct Input {
  int key = 0;  // A GLFW_KEY_ that was pressed or repeated, or 0.
  bool control = false;
  unsigned character = 0;
  std::string dropped_file;
};

// A GLFW window with a GL context and Dear ImGui on it. There can be only one.
class Window {
 public:
  // A size or scale of 0 is chosen from the display. Throws Error if there is none.
  Window(int width, int height, float scale);
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  // Sleeps until there is input, a wake() or the timeout. False once the window is to close.
  bool wait(std::optional<std::chrono::milliseconds> timeout);
  static void wake();

  Input begin_drawing();
  // With `capture`, returns what was drawn.
  image::Image end_drawing(bool capture);

  void set_title(const std::string& title);
  void close();

 private:
  struct Event {
    enum class Kind { kMove, kButton, kWheel, kKey, kCharacter } kind;
    int code = 0;
    int action = 0;
    int modifiers = 0;
    double x = 0;
    double y = 0;
  };

  void listen();
  void feed_events(Input& input);

  GLFWwindow* window_ = nullptr;
  std::deque<Event> events_;
  std::string dropped_file_;
  std::string title_;
  float mouse_[2] = {-1, -1};
  bool buttons_[3] = {};
  int drawings_due_ = 2;
  std::chrono::steady_clock::time_point last_drawing_;
};

}  // namespace glreel::ui
