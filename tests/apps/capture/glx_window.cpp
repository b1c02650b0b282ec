#include "tests/apps/capture/glx_window.h"

#include <algorithm>

#include "tests/apps/capture/frames.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

Display* connection = nullptr;

Display* x_display() { return static_cast<Display*>(GlxWindow::display()); }

GLXFBConfig choose_config(std::vector<int> wanted) {
  if (std::find(wanted.begin(), wanted.end(), GLX_DOUBLEBUFFER) == wanted.end()) {
    wanted.insert(wanted.end(), {GLX_DOUBLEBUFFER, True});
  }
  wanted.insert(wanted.end(), {GLX_RED_SIZE, 8, GLX_X_RENDERABLE, True});
  int count = 0;
  GLXFBConfig* configs = glXGetFBConfigs(x_display(), DefaultScreen(x_display()), &count);
  const GLXFBConfig* found = std::find_if(configs, configs + count, [&](GLXFBConfig config) {
    int visual = 0;
    glXGetFBConfigAttrib(x_display(), config, GLX_VISUAL_ID, &visual);
    for (std::size_t i = 0; i < wanted.size(); i += 2) {
      int value = 0;
      glXGetFBConfigAttrib(x_display(), config, wanted[i], &value);
      if (value != wanted[i + 1]) return false;
    }
    return visual != 0;
  });
  require(found != configs + count, "finding a GLX configuration");
  GLXFBConfig config = *found;
  XFree(configs);
  return config;
}

}  // namespace

void* GlxWindow::display() {
  if (connection == nullptr) {
    XInitThreads();
    connection = XOpenDisplay(nullptr);
  }
  require(connection != nullptr, "opening the display");
  return connection;
}

void GlxWindow::close_display() {
  XCloseDisplay(connection);
  connection = nullptr;
}

void GlxWindow::forget_display() { connection = nullptr; }

GlxWindow::GlxWindow(const WindowOptions& options)
    : width_(options.width), height_(options.height), config_(choose_config(options.config)) {
  XVisualInfo* visual = glXGetVisualFromFBConfig(x_display(), static_cast<GLXFBConfig>(config_));
  const Window root = DefaultRootWindow(x_display());
  XSetWindowAttributes attributes{};
  attributes.colormap = XCreateColormap(x_display(), root, visual->visual, AllocNone);
  window_ = XCreateWindow(x_display(), root, 0, 0, width_, height_, 0, visual->depth, InputOutput,
                          visual->visual, CWColormap | CWBorderPixel, &attributes);
  XFree(visual);
  // It is never shown, so that tests that share a display cannot cover each other's windows.
  make_current(new_context(false));
}

GlxWindow::~GlxWindow() {
  if (glXGetCurrentDrawable() == window_) release();
  for (void* context : contexts_) glXDestroyContext(x_display(), static_cast<GLXContext>(context));
  XDestroyWindow(x_display(), window_);
}

void* GlxWindow::new_context(bool shared) {
  auto* share = static_cast<GLXContext>(shared ? contexts_.front() : nullptr);
  return contexts_.emplace_back(glXCreateNewContext(x_display(), static_cast<GLXFBConfig>(config_),
                                                    GLX_RGBA_TYPE, share, True));
}

void GlxWindow::make_current(void* context) const {
  auto* chosen = static_cast<GLXContext>(context != nullptr ? context : contexts_.front());
  require(glXMakeCurrent(x_display(), window_, chosen) == True, "glXMakeCurrent");
}

void GlxWindow::release() { glXMakeCurrent(x_display(), None, nullptr); }

void GlxWindow::resize(int width, int height) {
  width_ = width;
  height_ = height;
  XResizeWindow(x_display(), window_, width, height);
  XSync(x_display(), False);
}

void GlxWindow::save() const {
  std::vector<unsigned char> pixels(4 * width_ * height_);
  glReadPixels(0, 0, width_, height_, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
  save_frame(width_, height_, pixels);
}

void GlxWindow::swap() const { glXSwapBuffers(x_display(), window_); }

void GlxWindow::present() const {
  require(glGetError() == GL_NO_ERROR, "drawing without a GL error");
  save();
  swap();
}

}  // namespace glreel::apps
