// Makes 80,000 cheap state calls a frame, so that what is measured is the cost of a call.
// Usage: cheap_calls FRAMES

#include <GLFW/glfw3.h>

#include <cstdlib>

int main(int argc, char** argv) {
  if (argc != 2 || glfwInit() != GLFW_TRUE) return EXIT_FAILURE;
  GLFWwindow* window = glfwCreateWindow(64, 64, "cheap calls", nullptr, nullptr);
  if (window == nullptr) return EXIT_FAILURE;
  glfwMakeContextCurrent(window);
  for (int frame = 0; frame < std::atoi(argv[1]); ++frame) {
    for (int i = 0; i < 20'000; ++i) {
      glColor4f(static_cast<float>(i % 251) / 251, static_cast<float>(frame) / 1000, 0.5F, 1);
      glViewport(i % 7, frame % 5, 32, 32);
      glDepthFunc(i % 2 != 0 ? GL_LESS : GL_LEQUAL);
      (i % 3 != 0 ? glEnable : glDisable)(GL_BLEND);
    }
    glClear(GL_COLOR_BUFFER_BIT);
    glfwSwapBuffers(window);
  }
  glfwTerminate();
  return EXIT_SUCCESS;
}
