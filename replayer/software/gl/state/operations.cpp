#include "replayer/software/gl/state/operations.h"

#include <algorithm>
#include <cstdlib>

#include "replayer/software/gl/query/queries.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/selection.h"

namespace glreel::software::gl {

void note_color_read(Context& context, Framebuffer& framebuffer, const raster::Rect& rect) {
  if (context.observer != nullptr) context.observer->read(framebuffer, rect);
}

raster::Rect rect_between(double x0, double y0, double x1, double y1) {
  // With the limit as the first argument, NaN gives the limit.
  const auto whole = [](double at) { return static_cast<int>(std::min(1e9, std::max(-1e9, at))); };
  return {std::min(whole(x0), whole(x1)), std::min(whole(y0), whole(y1)),
          std::abs(whole(x1) - whole(x0)), std::abs(whole(y1) - whole(y0))};
}

bool begin_operation(Context& context, Operation operation, GLbitfield buffers,
                     const Destination& destination) {
  if (const GLenum mode = render_mode(context); mode != GL_RENDER) {
    return mode == GL_SELECT && operation == Operation::kDraw;
  }
  if (context.observer != nullptr) {
    context.observer->operation(context, operation, buffers, destination);
  }
  if (!rendering_is_allowed(context)) return false;
  // Draws go on to transform feedback, and blits are not rasterized.
  const bool discardable = operation == Operation::kClear || operation == Operation::kPixels;
  return !discardable || context.state<Enables>().rasterizer_discard == 0;
}

}  // namespace glreel::software::gl
