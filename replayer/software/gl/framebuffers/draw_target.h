#pragma once

#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

// The bound draw framebuffer, for analyses of viewports.
struct DrawTarget {
  GLuint framebuffer = 0;  // 0 is the window.
  int width = 0;           // 0 if the framebuffer is not complete.
  int height = 0;
  // Of the first attachment, if it is a texture: its mipmap level, and the size of its level 0 (0
  // if it has none).
  int level = 0;
  int level_zero_width = 0;
  int level_zero_height = 0;
};

DrawTarget describe_draw_target(Context& context);

}  // namespace glreel::software::gl
