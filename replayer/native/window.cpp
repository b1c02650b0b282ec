#include "replayer/native/window.h"

#include <GLFW/glfw3.h>

#include <algorithm>

#include "format/base/error.h"
#include "format/function_table.h"
#include "replayer/native/library.h"

namespace glreel::native {

struct Windows::Glfw {
  Library library{"libglfw.so.3"};
  decltype(&glfwInit) init = library["glfwInit"];
  decltype(&glfwTerminate) terminate = library["glfwTerminate"];
  decltype(&glfwGetError) get_error = library["glfwGetError"];
  decltype(&glfwCreateWindow) create_window = library["glfwCreateWindow"];
  decltype(&glfwSetWindowSize) set_window_size = library["glfwSetWindowSize"];
  decltype(&glfwGetFramebufferSize) get_framebuffer_size = library["glfwGetFramebufferSize"];
  decltype(&glfwMakeContextCurrent) make_context_current = library["glfwMakeContextCurrent"];
  decltype(&glfwGetProcAddress) get_proc_address = library["glfwGetProcAddress"];
  decltype(&glfwSwapBuffers) swap_buffers = library["glfwSwapBuffers"];
  decltype(&glfwPollEvents) poll_events = library["glfwPollEvents"];
  decltype(&glfwWindowShouldClose) window_should_close = library["glfwWindowShouldClose"];

  template <typename Function>
  Function gl(Function format::FunctionTable::* /*member*/, const char* name) const {
    return reinterpret_cast<Function>(get_proc_address(name));
  }
};

Windows::Windows(std::string title) : title_(std::move(title)), glfw_(std::make_unique<Glfw>()) {
  if (glfw_->init() != GLFW_TRUE) fail();
}

Windows::~Windows() { glfw_->terminate(); }

void Windows::fail() const {
  const char* cause = nullptr;
  glfw_->get_error(&cause);
  throw Error(std::string("cannot open a window: ") + (cause != nullptr ? cause : "GLFW failed"));
}

bool Windows::show(format::DrawableId drawable, const image::Image& frame) {
  if (!frame.empty()) {
    Shown& shown = windows_[drawable];
    if (shown.window == nullptr) {
      shown.window =
          glfw_->create_window(frame.width, frame.height, title_.c_str(), nullptr, nullptr);
      if (shown.window == nullptr) fail();
    } else if (shown.width != frame.width || shown.height != frame.height) {
      glfw_->set_window_size(shown.window, frame.width, frame.height);
    }
    shown.width = frame.width;
    shown.height = frame.height;
    draw(shown.window, frame);
  }
  glfw_->poll_events();
  return std::ranges::none_of(
      windows_, [&](const auto& each) { return glfw_->window_should_close(each.second.window); });
}

void Windows::draw(GLFWwindow* window, const image::Image& frame) {
  using Gl = format::FunctionTable;
  glfw_->make_context_current(window);
  int width = 0;
  int height = 0;
  glfw_->get_framebuffer_size(window, &width, &height);
  // The user or the window manager may have chosen another size: fit, from the top left.
  const float zoom = std::min(1.0F * width / frame.width, 1.0F * height / frame.height);
  glfw_->gl(&Gl::glClear, "glClear")(GL_COLOR_BUFFER_BIT);
  glfw_->gl(&Gl::glPixelStorei, "glPixelStorei")(GL_UNPACK_ALIGNMENT, 1);
  glfw_->gl(&Gl::glWindowPos2i, "glWindowPos2i")(0, height);
  glfw_->gl(&Gl::glPixelZoom, "glPixelZoom")(zoom, -zoom);
  glfw_->gl(&Gl::glDrawPixels, "glDrawPixels")(frame.width, frame.height, GL_RGB, GL_UNSIGNED_BYTE,
                                               frame.rgb.data());
  glfw_->swap_buffers(window);
  glfw_->make_context_current(nullptr);
}

}  // namespace glreel::native
