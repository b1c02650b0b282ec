#pragma once

#include "replayer/software/gl/draw/array_element.h"

namespace glreel::software::gl {

// Draws from the bound vertex array, with primitive restart as it is set. An open display list
// takes a copy of the indices and of the elements that they name.
GlError draw_from_arrays(Context& context, Geometry geometry);

// While one lives, all draws count as one command for begin_operation.
class MultiDraw {
 public:
  explicit MultiDraw(Context& context);
  MultiDraw(const MultiDraw&) = delete;
  MultiDraw& operator=(const MultiDraw&) = delete;
  ~MultiDraw();

 private:
  Context& context_;
};

}  // namespace glreel::software::gl
