#pragma once

// GL 4.6 compatibility, 8.4.3 and 8.4.5.

#include <array>
#include <vector>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/formats/client_format.h"
#include "replayer/software/gl/formats/pixel_box.h"

namespace glreel::software::gl {

// What GL_PIXEL_MODE_BIT saves.
struct PixelModes {
  static constexpr int kDepth = 4;  // After the four colour components.

  std::array<float, 5> scale{1, 1, 1, 1, 1};
  std::array<float, 5> bias{};
  int index_shift = 0;
  int index_offset = 0;
  bool map_color = false;
  bool map_stencil = false;
  float zoom_x = 1;
  float zoom_y = 1;
};

// The tables of glPixelMap, from GL_PIXEL_MAP_I_TO_I on. None is ever empty.
struct PixelMaps {
  static constexpr GLenum kCount = 10;

  PixelMaps() { tables.fill({0}); }
  const std::vector<float>& operator[](GLenum map) const {
    return tables[map - GL_PIXEL_MAP_I_TO_I];
  }

  std::array<std::vector<float>, kCount> tables;
};

// The transfer operations for pixels of a kind; colour indices become colours. Empty if the state
// changes nothing. Good until the next GL call.
PixelStep transfer_step(Context& context, PixelKind kind);

// The same for pixels that the program gives, which may hold more than a buffer can: depths are
// also clamped and stencil values masked.
PixelStep unpack_step(Context& context, const ClientFormat& format);

}  // namespace glreel::software::gl
