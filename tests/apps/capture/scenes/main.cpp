// capture_scenes NAME...
// Runs scenes, or whole groups of them, one after another. Each gets a new window and context.

#include <string_view>
#include <utility>

#include "tests/apps/capture/scenes/scene.h"

int main(int argc, char** argv) {
  using namespace glreel::apps;
  const std::pair<const char*, std::span<const Scene>> groups[] = {
      {"arrays", array_scenes()},
      {"pixels", pixel_scenes()},
      {"maps", mapping_scenes()},
      {"threads", thread_scenes()},
      {"drawables", drawable_scenes()},
      {"drivers", driver_scenes()},
      {"processes", process_scenes()},
      {"carried_state", legacy_scenes()},
      {"shading", shading_scenes()},
      {"questions", question_scenes()},
      {"portability", portability_scenes()},
      {"off_screen", off_screen_scenes()},
      {"resources", resource_scenes()}};
  for (const std::string_view wanted : std::span(argv + 1, argc - 1)) {
    bool found = false;
    for (const auto& [group, scenes] : groups) {
      for (const Scene& scene : scenes) {
        if (wanted != group && wanted != scene.name) continue;
        found = true;
        name_frames(scene.name);
        GlxWindow window(scene.window);
        scene.run(window);
      }
    }
    require(found, "finding the scene");
  }
}
