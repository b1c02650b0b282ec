// capture_loaders WAY [LIBRARY]
// Draws a few frames, having found GL in the given way. It links no GL library.

#include <dlfcn.h>

#include <cstdint>
#include <cstdlib>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/loaders/loader.h"

// All that is needed of SDL 2, whose headers would bring a hundred packages with them.
extern "C" {
int SDL_Init(std::uint32_t flags);
void* SDL_CreateWindow(const char* title, int x, int y, int width, int height, std::uint32_t flags);
void* SDL_GL_CreateContext(void* window);
void* SDL_GL_GetProcAddress(const char* name);
void SDL_GL_SwapWindow(void* window);
void SDL_Quit();
}

// The program's own compression and serialisation libraries. A recorder that brought either into
// the process would end up here.
extern "C" void ZSTD_createCCtx() { std::abort(); }
extern "C" void ZSTD_compressStream2() { std::abort(); }
namespace google::protobuf::internal {
void VerifyVersion(int /*headers*/, int /*library*/, const char* /*file*/) { std::abort(); }
}  // namespace google::protobuf::internal

namespace glreel::apps {
namespace {

void run_with_sdl() {
  constexpr std::uint32_t kVideo = 0x20;
  constexpr std::uint32_t kHiddenGlWindow = 0x2 | 0x8;
  const Lookup lookup = from_library("libSDL2-2.0.so.0");
  require(LOAD(SDL_Init)(kVideo) == 0, "SDL_Init");
  void* window = LOAD(SDL_CreateWindow)("", 0, 0, 64, 48, kHiddenGlWindow);
  require(LOAD(SDL_GL_CreateContext)(window) != nullptr, "SDL_GL_CreateContext");
  for (int frame = 0; frame < 2; ++frame) {
    draw_loaded_frame(LOAD(SDL_GL_GetProcAddress), 64, 48);
    LOAD(SDL_GL_SwapWindow)(window);
  }
  LOAD(SDL_Quit)();
}

void run_plug_in(const char* path, int flags) {
  void* plug_in = dlopen(path, flags);
  require(plug_in != nullptr, "loading the plug-in");
  reinterpret_cast<void (*)()>(dlsym(plug_in, "draw_linked_frames"))();
}

}  // namespace
}  // namespace glreel::apps

int main(int argc, char** argv) {
  using namespace glreel::apps;
  require(argc > 1, "being given a way");
  const std::string_view way = argv[1];
  if (way == "sdl2") {
    run_with_sdl();
  } else if (way == "local") {
    run_plug_in(argv[2], RTLD_NOW | RTLD_LOCAL);
  } else if (way == "deepbind") {
    run_plug_in(argv[2], RTLD_NOW | RTLD_DEEPBIND);
  } else if (way == "deepbind-lazy") {
    run_plug_in(argv[2], RTLD_LAZY | RTLD_DEEPBIND);
  } else {
    require(run_with_glx(way) || run_with_egl(way, argv[2]), "knowing the way");
  }
}
