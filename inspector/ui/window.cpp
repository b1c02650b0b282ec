#include "inspector/ui/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl2.h>

#include <thread>
#include <utility>

#include "format/base/error.h"
#include "inspector/ui/theme.h"

namespace glreel::ui {
namespace {

[[noreturn]] void fail_to_open() {
  const char* cause = nullptr;
  glfwGetError(&cause);
  throw Error(std::string("cannot open a window: ") + (cause != nullptr ? cause : "GLFW failed") +
              ". `glreel viewports --html` needs none.");
}

Window& window_of(GLFWwindow* window) {
  return *static_cast<Window*>(glfwGetWindowUserPointer(window));
}

}  // namespace

Window::Window(int width, int height, float scale) {
  if (glfwInit() != GLFW_TRUE) fail_to_open();
  int screen_width = 1280;
  int screen_height = 720;
  float screen_scale = 1;
  if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
    glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &screen_width, &screen_height);
    glfwGetMonitorContentScale(monitor, &screen_scale, nullptr);
  }
  if (scale == 0) scale = std::clamp(std::round(4 * screen_scale) / 4, 1.0F, 4.0F);
  if (width == 0) {
    width = std::min(screen_width, static_cast<int>(1600 * scale));
    height = std::min(screen_height, static_cast<int>(900 * scale));
  }
  glfwWindowHint(GLFW_DEPTH_BITS, 0);
  glfwWindowHint(GLFW_STENCIL_BITS, 0);
  window_ = glfwCreateWindow(width, height, "glreel", nullptr, nullptr);
  if (window_ == nullptr) fail_to_open();
  glfwSetWindowSizeLimits(window_, std::min(width, static_cast<int>(960 * scale)),
                          std::min(height, static_cast<int>(560 * scale)), GLFW_DONT_CARE,
                          GLFW_DONT_CARE);
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);

  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui::GetIO().ConfigInputTextCursorBlink = false;  // It would have to be drawn while idle.
  apply_theme(scale);
  ImGui_ImplGlfw_InitForOpenGL(window_, false);
  ImGui_ImplOpenGL2_Init();
  listen();
}

Window::~Window() {
  ImGui_ImplOpenGL2_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

void Window::listen() {
  using Kind = Event::Kind;
  glfwSetWindowUserPointer(window_, this);
  glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
    window_of(window).events_.push_back({.kind = Kind::kMove, .x = x, .y = y});
  });
  glfwSetCursorEnterCallback(window_, [](GLFWwindow* window, int has_entered) {
    const bool is_dragging = glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS;
    if (has_entered != 0 || is_dragging) return;
    window_of(window).events_.push_back({.kind = Kind::kMove, .x = -FLT_MAX, .y = -FLT_MAX});
  });
  glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int) {
    if (button < 3) window_of(window).events_.push_back({Kind::kButton, button, action});
  });
  glfwSetScrollCallback(window_, [](GLFWwindow* window, double, double y) {
    window_of(window).events_.push_back({.kind = Kind::kWheel, .y = y});
  });
  glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int, int action, int modifiers) {
    std::deque<Event>& events = window_of(window).events_;
    // A held key must not run on after it is let go.
    if (key < 0 || (action == GLFW_REPEAT && !events.empty())) return;
    events.push_back({Kind::kKey, key, action, modifiers});
  });
  glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned character) {
    window_of(window).events_.push_back({Kind::kCharacter, static_cast<int>(character)});
  });
  glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
    if (count > 0) window_of(window).dropped_file_ = paths[0];
  });
}

bool Window::wait(std::optional<std::chrono::milliseconds> timeout) {
  if (drawings_due_ > 0 || !events_.empty()) {
    glfwPollEvents();
  } else if (timeout) {
    glfwWaitEventsTimeout(std::chrono::duration<double>(*timeout).count());
  } else {
    glfwWaitEvents();
  }
  // Not every driver waits for the display.
  if (events_.size() < 2)
    std::this_thread::sleep_until(last_drawing_ + std::chrono::milliseconds(12));
  last_drawing_ = std::chrono::steady_clock::now();
  return glfwWindowShouldClose(window_) == 0;
}

void Window::wake() { glfwPostEmptyEvent(); }

// This Dear ImGui samples keys and buttons once for each drawing, and would miss a quick click or
// take it at the wrong place. So each drawing gets only one press or release.
void Window::feed_events(Input& input) {
  ImGuiIO& io = ImGui::GetIO();
  // A change that one drawing makes shows in the next, and a new popup takes one more to size.
  drawings_due_ = events_.empty() ? std::max(drawings_due_ - 1, 0) : 2;
  for (bool has_moved = false; !events_.empty();) {
    const Event event = events_.front();
    if (event.kind == Event::Kind::kButton && has_moved) return;
    events_.pop_front();
    switch (event.kind) {
      case Event::Kind::kMove:
        mouse_[0] = static_cast<float>(event.x);
        mouse_[1] = static_cast<float>(event.y);
        has_moved = true;
        break;
      case Event::Kind::kWheel: io.MouseWheel += static_cast<float>(event.y); break;
      case Event::Kind::kButton: buttons_[event.code] = event.action == GLFW_PRESS; return;
      case Event::Kind::kCharacter:
        io.AddInputCharacter(event.code);
        input.character = event.code;
        return;
      case Event::Kind::kKey:
        ImGui_ImplGlfw_KeyCallback(window_, event.code, 0, event.action, event.modifiers);
        if (event.action != GLFW_RELEASE) input.key = event.code;
        input.control = (event.modifiers & GLFW_MOD_CONTROL) != 0;
        return;
    }
  }
}

Input Window::begin_drawing() {
  Input input{.dropped_file = std::exchange(dropped_file_, {})};
  ImGui_ImplOpenGL2_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  feed_events(input);
  ImGuiIO& io = ImGui::GetIO();
  io.MousePos = {mouse_[0], mouse_[1]};
  std::ranges::copy(buttons_, io.MouseDown);
  ImGui::NewFrame();
  return input;
}

image::Image Window::end_drawing(bool capture) {
  ImGui::Render();
  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_, &width, &height);
  const ImVec4 canvas = ImGui::ColorConvertU32ToFloat4(kCanvasColor);
  glClearColor(canvas.x, canvas.y, canvas.z, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  ImGui_ImplOpenGL2_RenderDrawData(ImGui::GetDrawData());
  image::Image drawn;
  if (capture) {
    std::vector<std::uint8_t> rgba(std::size_t{4} * width * height);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba.data());
    drawn = image::from_gl_pixels(rgba.data(), width, height);
  }
  glfwSwapBuffers(window_);
  return drawn;
}

void Window::set_title(const std::string& title) {
  if (title != std::exchange(title_, title)) glfwSetWindowTitle(window_, title.c_str());
}

void Window::close() { glfwSetWindowShouldClose(window_, GLFW_TRUE); }

}  // namespace glreel::ui
