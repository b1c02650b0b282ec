#pragma once

#include <map>
#include <memory>
#include <string>

#include "format/records.h"
#include "replayer/image/image.h"

struct GLFWwindow;

namespace glreel::native {

// Shows replayed frames in GLFW windows, one for each drawable. Frames are drawn off screen and
// copied here, so a window shows exactly what a snapshot would, on either back end.
class Windows {
 public:
  // Throws Error when there is no display.
  explicit Windows(std::string title);
  ~Windows();

  // No other GL context may be current. Returns false once the user has closed a window.
  bool show(format::DrawableId drawable, const image::Image& frame);

 private:
  struct Glfw;
  struct Shown {
    GLFWwindow* window = nullptr;
    int width = 0;
    int height = 0;
  };

  void draw(GLFWwindow* window, const image::Image& frame);
  [[noreturn]] void fail() const;

  std::string title_;
  std::unique_ptr<Glfw> glfw_;
  std::map<format::DrawableId, Shown> windows_;
};

}  // namespace glreel::native
