#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "inspector/ui/caches/picture_key.h"

namespace glreel::ui {

struct InspectorOptions {
  std::string path;  // May be empty.
  std::optional<std::uint64_t> frame;
  std::optional<Source> source;
  std::string screenshot;  // If not empty: saves the window there once it has loaded, and returns.
  int width = 0;           // 0 chooses from the display, as does a scale of 0.
  int height = 0;
  float scale = 0;
};

// Shows the window until it is closed. Throws Error if there is no display.
void run_inspector(const InspectorOptions& options);

}  // namespace glreel::ui
