// Preloaded into a benchmarked program, whether it runs bare, under glreel or under apitrace.
//
// It ends the program after METER_FRAMES frames, and writes to the file METER_OUTPUT how long each
// took on the game's thread, in nanoseconds of the wall clock and of the CPU. Frames are seen below
// any recorder, where llvmpipe hands its image to the X server.
//
// It also caches getpid, which apitrace calls for every GL call. That is cheap on a desktop and
// slow in some virtual machines, where it would flatter us.

#include <dlfcn.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace {

pid_t cached_pid = 0;

long long nanoseconds(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return now.tv_sec * 1'000'000'000LL + now.tv_nsec;
}

void count_frame(const void* caller) {
  // Toolkits put images too, such as their cursors.
  Dl_info library{};
  if (dladdr(caller, &library) == 0 || __builtin_strstr(library.dli_fname, "mesa") == nullptr)
    return;
  static const char* const limit = std::getenv("METER_FRAMES");
  if (limit == nullptr) return;
  static std::FILE* const output = std::fopen(std::getenv("METER_OUTPUT"), "w");
  static int frames = 0;
  std::fprintf(output, "%lld %lld\n", nanoseconds(CLOCK_MONOTONIC),
               nanoseconds(CLOCK_THREAD_CPUTIME_ID));
  if (++frames != std::atoi(limit)) return;
  // A normal exit, because apitrace writes the end of its trace in an exit handler. SuperTux's own
  // handlers crash when they run in the middle of a frame.
  std::fflush(output);
  std::signal(SIGSEGV, [](int) { _exit(EXIT_SUCCESS); });
  std::exit(EXIT_SUCCESS);
}

template <typename Function>
Function* find(const char* library, const char* name) {
  return reinterpret_cast<Function*>(dlsym(dlopen(library, RTLD_LAZY), name));
}

}  // namespace

extern "C" pid_t getpid() noexcept {
  if (cached_pid == 0) {
    pthread_atfork(nullptr, nullptr, [] { cached_pid = 0; });
    cached_pid = static_cast<pid_t>(syscall(SYS_getpid));
  }
  return cached_pid;
}

extern "C" int XPutImage(void* display, unsigned long drawable, void* context, void* image,
                         int from_x, int from_y, int x, int y, unsigned width, unsigned height) {
  static auto* const real = find<decltype(XPutImage)>("libX11.so.6", "XPutImage");
  count_frame(__builtin_return_address(0));
  return real(display, drawable, context, image, from_x, from_y, x, y, width, height);
}

extern "C" int XShmPutImage(void* display, unsigned long drawable, void* context, void* image,
                            int from_x, int from_y, int x, int y, unsigned width, unsigned height,
                            int send_event) {
  static auto* const real = find<decltype(XShmPutImage)>("libXext.so.6", "XShmPutImage");
  count_frame(__builtin_return_address(0));
  return real(display, drawable, context, image, from_x, from_y, x, y, width, height, send_event);
}

// EGL's way. The result is a struct of one unsigned int.
extern "C" unsigned xcb_put_image(void* connection, std::uint8_t format, std::uint32_t drawable,
                                  std::uint32_t context, std::uint16_t width, std::uint16_t height,
                                  std::int16_t x, std::int16_t y, std::uint8_t left_pad,
                                  std::uint8_t depth, std::uint32_t size, const void* data) {
  static auto* const real = find<decltype(xcb_put_image)>("libxcb.so.1", "xcb_put_image");
  // A large image goes in strips.
  if (y == 0) count_frame(__builtin_return_address(0));
  return real(connection, format, drawable, context, width, height, x, y, left_pad, depth, size,
              data);
}
