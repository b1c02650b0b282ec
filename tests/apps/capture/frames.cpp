#include "tests/apps/capture/frames.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace glreel::apps {
namespace {

std::string frame_name = "frame";
int frame_number = 0;

}  // namespace

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "%s: failed: %s\n", frame_name.c_str(), what);
  _exit(99);
}

void name_frames(const std::string& name) { frame_name = name; }

void save_frame(int width, int height, const std::vector<unsigned char>& rgba) {
  const char* folder = std::getenv("FRAMES");
  const std::string path = std::string(folder != nullptr ? folder : ".") + "/" +
                           std::to_string(frame_number++) + "." + frame_name + ".ppm";
  std::FILE* file = std::fopen(path.c_str(), "wb");
  require(file != nullptr, "saving a frame");
  std::fprintf(file, "P6 %d %d 255\n", width, height);
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width; ++x) std::fwrite(&rgba[4 * (y * width + x)], 1, 3, file);
  }
  std::fclose(file);
}

void restart_frame_numbers() { frame_number = 0; }

}  // namespace glreel::apps
