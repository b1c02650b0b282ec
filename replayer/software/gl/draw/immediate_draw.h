#pragma once

#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

// Draws what Immediate gathers. GL 4.6 compatibility, 10.7.
class ImmediateDraw {
 public:
  static GlError begin(Context& context, GLenum mode);
  static GlError end(Context& context);

 private:
  static void flush(Context& context);
};

}  // namespace glreel::software::gl
