#pragma once

#include <cstdint>

#include <optional>
#include "format/registry/description.h"
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

enum class Operation : uint8_t { kDraw, kClear, kBlit, kPixels };

class Framebuffer;

// Where a command writes, for the observer.
struct Destination {
  Framebuffer* framebuffer = nullptr;  // Null for the bound draw framebuffer.
  std::optional<raster::Rect> region;  // Of a blit or a pixel rectangle, before any clipping.
  int draw_buffer = 0;                 // The first one written.
};

// Watches a context, for analysis. It may read any state, and must change none.
class Observer {
 public:
  // The number of the call being replayed. Viewport state keeps it, to say where it was set.
  virtual uint64_t current_call() = 0;
  // A valid command is about to write to the draw framebuffer. Immediate mode reports at glEnd.
  // Commands that conditional rendering or rasterizer discard will drop are reported too.
  virtual void operation(Context& context, Operation operation, GLbitfield buffers,
                         const Destination& destination) = 0;
  // A valid command reads or copies the colours of a rectangle.
  virtual void read(Framebuffer& framebuffer, const raster::Rect& rect) = 0;
  // A command without a result raised an error. It may have come from a display list.
  virtual void rejected(Context& context, const format::Function& function, GlError error) = 0;

 protected:
  ~Observer() = default;
};

}  // namespace glreel::software::gl
