// What a program does besides drawing: forks, signal handlers, and ways to end. Run one at a time.

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>

#include "tests/apps/capture/scenes/scene.h"
#include "tests/apps/capture/streaming.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

void two_frames(const GlxWindow& window) {
  static int step = 0;
  for (int frame = 0; frame < 2; ++frame) {
    clear();
    draw_triangle(step++);
    window.present();
  }
}

template <void (*Act)()>
void between_frames(GlxWindow& window) {
  two_frames(window);
  Act();
  two_frames(window);
}

template <void (*Act)()>
void in_child() {
  const pid_t child = fork();
  if (child == 0) Act();
  int status = 1;
  require(wait(&status) == child && status == 0, "waiting for the child");
  require(wait(nullptr) < 0 && errno == ECHILD, "having no other child");
}

void exit_normally() { std::exit(3); }
void exit_at_once() { _exit(4); }
void exit_with_zero() { std::exit(0); }
void exec_true() { execlp("true", "true", nullptr); }
void raise_segv() { std::raise(SIGSEGV); }
void raise_kill() { std::raise(SIGKILL); }

// All but the connection to the X server.
void close_all() {
  const int kept = ConnectionNumber(static_cast<Display*>(GlxWindow::display()));
  for (int descriptor = 0; descriptor < kept; ++descriptor) close(descriptor);
  closefrom(kept + 1);
}

void exec_another_scene() {
  setenv("FRAMES", "child", 1);
  execl("/proc/self/exe", "capture_scenes", "shrinking_window", nullptr);
}

void hang() {
  std::printf("%d\n", getpid());
  std::fflush(stdout);
  pause();
}

// The child has its own connection to the display, and so its own instance of the driver.
void render_anew() {
  setenv("FRAMES", "child", 1);
  restart_frame_numbers();
  GlxWindow::forget_display();
  two_frames(GlxWindow({.width = 20, .height = 30}));
  _exit(0);  // Mesa's exit handler would wait for threads that only the parent has.
}

void crash_in_driver() { glReadPixels(0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, guarded_bytes(0)); }
// Mesa's compiler runs out of stack, at replay too.
void crash_in_shader_compiler() {
  std::string source = "uniform float x; void main() { gl_Position = vec4(x";
  for (int i = 0; i < 500'000; ++i) source += "+x";
  new_program((source + "); }").c_str(), "void main() {}");
}
void crash_on_bad_pointer() { glLoadMatrixf(static_cast<GLfloat*>(guarded_bytes(0))); }

// The driver dies in a call whose inputs are good, well after another thread's last call began.
void crash_beside_a_thread(GlxWindow& window) {
  two_frames(window);
  std::thread([&, context = window.new_context(false)] {
    window.make_current(context);
    while (true) {
      glLineWidth(2);
      usleep(200);
    }
  }).detach();
  glEnable(GL_DEBUG_OUTPUT);
  glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  glDebugMessageCallback(
      [](GLenum, GLenum, GLuint, GLenum, GLsizei, const GLchar*, const void*) {
        usleep(100'000);
        std::abort();
      },
      nullptr);
  glViewport(1, 2, -3, 4);
}

// As an emulator or a garbage collector does: memory is supplied when it is first touched.
void own_segv_handler(GlxWindow& window) {
  constexpr std::size_t kSize = 256 * 256 * 4;
  static unsigned char* lazy = nullptr;
  struct sigaction action {};
  sigaction(SIGSEGV, nullptr, &action);
  require(action.sa_handler == SIG_DFL, "finding no handler");
  std::signal(SIGSEGV, [](int /*signal*/) {
    mprotect(lazy, kSize, PROT_READ);  // NOLINT(bugprone-signal-handler): a plain system call.
  });
  lazy = guarded_noise(kSize, 1);
  new_texture();
  mprotect(lazy, kSize, PROT_NONE);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, lazy);
  draw_texture();
  window.present();

  glEnableClientState(GL_VERTEX_ARRAY);
  glEnableClientState(GL_COLOR_ARRAY);
  glScalef(1 / 32768.0F, 1 / 32768.0F, 1);
  glVertexPointer(2, GL_SHORT, 0, guarded_noise(4 * 60, 2));
  glColorPointer(4, GL_UNSIGNED_BYTE, 2048, lazy);
  mprotect(lazy, kSize, PROT_NONE);
  clear();
  glDrawArrays(GL_TRIANGLES, 0, 60);
  window.present();
}

// Prints its process id, and then a dot after each swap. Ends when its input does.
void endless(GlxWindow& window) {
  constexpr std::size_t kSize = 1 << 20;
  static volatile bool stop = false;
  std::thread([] { stop = std::getchar() == EOF; }).detach();
  unsigned char* data = guarded_noise(kSize, 1);
  new_buffer(GL_ARRAY_BUFFER, kSize, nullptr);
  std::printf("%d\n", getpid());
  for (int frame = 0; !stop; ++frame) {
    glBufferSubData(GL_ARRAY_BUFFER, 0, kSize, data);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 2000, data + frame % 1000 * 1000);
    clear();
    draw_triangle(frame);
    window.swap();
    std::putchar('.');
    std::fflush(stdout);
  }
}

// Each frame brings 20 kB that do not compress.
void noisy_frames(GlxWindow& window) {
  constexpr std::size_t kSize = 20'000;
  new_buffer(GL_ARRAY_BUFFER, kSize, nullptr);
  for (int frame = 0; frame < 1000; ++frame) {
    glBufferSubData(GL_ARRAY_BUFFER, 0, kSize, guarded_noise(kSize, frame));
    clear();
    window.swap();
  }
}

void streaming(GlxWindow& window) {
  const auto find = [](const char* name) {
    return glXGetProcAddress(reinterpret_cast<const GLubyte*>(name));
  };
  stream_vertices(find, [&] { window.swap(); });
}

// Prints its process id, and draws when its input ends.
void after_its_input(GlxWindow& window) {
  std::printf("%d\n", getpid());
  std::fflush(stdout);
  std::getchar();
  two_frames(window);
}

void only_swaps(GlxWindow& window) { window.swap(); }
void no_calls(GlxWindow& /*window*/) {}
void only_queries(GlxWindow& /*window*/) { glGetString(GL_VERSION); }

// Drawing after the last swap, and then an end with the context still current.
template <void (*End)(GlxWindow&)>
void unswapped(GlxWindow& window) {
  two_frames(window);
  clear();
  draw_triangle(9);
  window.save();
  End(window);
  std::exit(0);
}

void keep_all(GlxWindow& /*window*/) {}
void close_display(GlxWindow& /*window*/) { GlxWindow::close_display(); }
void destroy_window(GlxWindow& window) {
  XDestroyWindow(static_cast<Display*>(GlxWindow::display()), window.id());
}

void unknown_functions(GlxWindow& window) {
  const auto look_up = [](const char* name) {
    return glXGetProcAddress(reinterpret_cast<const GLubyte*>(name));
  };
  look_up("glNeverCalledXYZ");
  look_up("glFromTheFutureXYZ")();
  const GLubyte commands[2] = {};
  reinterpret_cast<PFNGLPATHCOMMANDSNVPROC>(look_up("glPathCommandsNV"))(1, 2, commands, 0,
                                                                         GL_FLOAT, commands);
  glGetError();
  two_frames(window);
}

}  // namespace

std::span<const Scene> process_scenes() {
  static const Scene kScenes[] = {
      {"exit", between_frames<exit_normally>},
      {"_exit", between_frames<exit_at_once>},
      {"abort", between_frames<std::abort>},
      {"segv", between_frames<raise_segv>},
      {"kill", between_frames<raise_kill>},
      {"hang", between_frames<hang>},
      {"crash_in_driver", between_frames<crash_in_driver>},
      {"crash_in_shader_compiler", between_frames<crash_in_shader_compiler>},
      {"crash_on_bad_pointer", between_frames<crash_on_bad_pointer>},
      {"crash_beside_a_thread", crash_beside_a_thread},
      {"closes_descriptors", between_frames<close_all>},
      {"own_segv_handler", own_segv_handler},
      {"fork_then_exit", between_frames<in_child<exit_with_zero>>},
      {"fork_then_exec", between_frames<in_child<exec_true>>},
      {"fork_then_render", between_frames<in_child<render_anew>>},
      {"exec_after_drawing", between_frames<exec_another_scene>},
      {"endless", endless},
      {"noisy_frames", noisy_frames},
      {"streaming", streaming},
      {"after_its_input", after_its_input},
      {"only_swaps", only_swaps},
      {"no_calls", no_calls},
      {"only_queries", only_queries},
      {"unswapped_at_exit", unswapped<keep_all>},
      {"unswapped_at_close", unswapped<close_display>},
      {"unswapped_window_gone", unswapped<destroy_window>},
      {"unknown_functions", unknown_functions},
  };
  return kScenes;
}

}  // namespace glreel::apps
