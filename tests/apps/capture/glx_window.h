#pragma once

#include <vector>

namespace glreel::apps {

struct WindowOptions {
  int width = 64;
  int height = 48;
  // Names and values that the configuration must have exactly. It is double-buffered otherwise.
  std::vector<int> config;
};

// An X window with a GLX context, which is made current.
class GlxWindow {
 public:
  explicit GlxWindow(const WindowOptions& options = {});
  ~GlxWindow();
  GlxWindow(const GlxWindow&) = delete;
  GlxWindow& operator=(const GlxWindow&) = delete;

  // Another context for this window. It lasts as long as the window.
  void* new_context(bool shared);
  // With null, the window's own context.
  void make_current(void* context = nullptr) const;
  static void release();
  void resize(int width, int height);

  // Reads the current context's pixels and saves them.
  void save() const;
  void swap() const;
  // Checks that GL has no error, saves and swaps.
  void present() const;

  // The one connection that all windows use. `void*` keeps Xlib's macros from spreading.
  static void* display();
  static void close_display();
  // For the child of a fork, which must leave its parent's connection alone.
  static void forget_display();
  unsigned long id() const { return window_; }

 private:
  int width_;
  int height_;
  void* config_ = nullptr;
  unsigned long window_ = 0;
  std::vector<void*> contexts_;
};

}  // namespace glreel::apps
