// Several threads, contexts and windows.

#include <atomic>
#include <thread>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

void upload_noise(unsigned seed) {
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_noise(256, seed));
}

// The main thread goes on making calls while the loader works.
void loader_thread(GlxWindow& window) {
  constexpr int kTextures = 8;
  void* shared = window.new_context(true);
  GLuint textures[kTextures] = {};
  std::atomic<GLsync> fences[kTextures] = {};
  std::thread loader([&] {
    window.make_current(shared);
    for (int i = 0; i < kTextures; ++i) {
      textures[i] = new_texture();
      upload_noise(i);
      GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
      glFlush();
      fences[i] = fence;
    }
    GlxWindow::release();
  });
  for (int i = 0; i < kTextures; ++i) {
    while (fences[i] == nullptr) {
      const GLuint scratch = new_texture();
      glDeleteTextures(1, &scratch);
      std::this_thread::yield();
    }
    glClientWaitSync(fences[i], 0, GL_TIMEOUT_IGNORED);
    glBindTexture(GL_TEXTURE_2D, textures[i]);
    draw_texture();
    window.present();
  }
  loader.join();
}

void unshared_contexts(GlxWindow& window) {
  void* contexts[] = {window.new_context(false), window.new_context(false)};
  for (const int i : {0, 1}) {
    window.make_current(contexts[i]);
    require(new_texture() == 1, "getting the name 1");
    upload_noise(i);
  }
  for (void* context : contexts) {
    window.make_current(context);
    draw_texture();
    window.present();
  }
}

void two_windows(GlxWindow& fast) {
  const GlxWindow slow({.width = 40, .height = 90});
  for (int frame = 0; frame < 6; ++frame) {
    for (const GlxWindow* window : std::initializer_list<const GlxWindow*>{&fast, &slow}) {
      if (window == &slow && frame % 3 != 0) continue;
      window->make_current();
      clear();
      draw_triangle(frame);
      window->present();
    }
  }
}

// The first window is swapped when the context has moved on to the second.
void swap_of_another_window(GlxWindow& first) {
  const GlxWindow second({.width = 40, .height = 90});
  void* context = first.new_context(false);
  int step = 0;
  for (const GlxWindow* window : std::initializer_list<const GlxWindow*>{&first, &second}) {
    window->make_current(context);
    clear();
    draw_triangle(step += 5);
    window->save();
  }
  first.swap();
  second.swap();
}

void moving_context(GlxWindow& window) {
  new_texture();
  GlxWindow::release();
  for (int frame = 0; frame < 3; ++frame) {
    std::thread([&] {
      window.make_current();
      upload_noise(frame);
      draw_texture();
      window.present();
      GlxWindow::release();
    }).join();
  }
}

// Together they go round the spool's ring more than once.
void busy_threads(GlxWindow& window) {
  constexpr int kSteps = 400'000;
  const auto count_up = [] {
    for (int i = 0; i < kSteps; ++i) glScissor(0, 0, i % 50, 30);
  };
  std::thread other([&, context = window.new_context(false)] {
    window.make_current(context);
    count_up();
    GlxWindow::release();
  });
  count_up();
  other.join();
  clear();
  glEnable(GL_SCISSOR_TEST);
  draw_triangle();
  window.present();
}

}  // namespace

std::span<const Scene> thread_scenes() {
  static const Scene kScenes[] = {
      {"loader_thread", loader_thread},   {"unshared_contexts", unshared_contexts},
      {"two_windows", two_windows},       {"swap_of_another_window", swap_of_another_window},
      {"moving_context", moving_context}, {"busy_threads", busy_threads},
  };
  return kScenes;
}

}  // namespace glreel::apps
