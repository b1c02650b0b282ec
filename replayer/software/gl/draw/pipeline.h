#pragma once

// What the rest of the pipeline offers to clears, blits, pixel rectangles, textures and programs.

#include <array>
#include <optional>
#include <span>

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

// Call once for each valid command that writes to the draw framebuffer, before it does, even where
// the device draws nothing. `buffers` has the bits of glClear. False if conditional rendering,
// rasterizer discard or the render mode drops the command.
bool begin_operation(Context& context, Operation operation, GLbitfield buffers,
                     const Destination& destination = {});

// Tells the observer that a valid command reads the colours of a rectangle.
void note_color_read(Context& context, Framebuffer& framebuffer, const raster::Rect& rect);

// The whole pixels between two corners, whatever their order and size.
raster::Rect rect_between(double x0, double y0, double x1, double y1);

// Scissor box 0, if it is enabled.
std::optional<raster::Rect> active_scissor(Context& context);

struct WriteMasks {
  std::array<uint8_t, kMaxDrawBuffers> color{};  // Bit 0 is red.
  bool depth = true;
  uint8_t stencil = 0xff;  // Of front faces.
};
WriteMasks write_masks(Context& context);

// glClampColor: GL_TRUE, GL_FALSE or GL_FIXED_ONLY.
GLenum read_color_clamp(Context& context);

// GL_TEXTURE_LOD_BIAS of glTexEnv.
float unit_lod_bias(Context& context, unsigned unit);

// Transform feedback is active and not paused, so the program may not change.
bool is_capturing(Context& context);

// GL 4.6 compatibility, 12.2.
struct RasterPosition {
  std::array<float, 4> window{0, 0, 0, 1};  // glBitmap moves it.
  bool valid = true;
  float distance = 0;
  raster::Color color{1, 1, 1, 1};
  raster::Color secondary_color{0, 0, 0, 1};
  std::array<std::array<float, 4>, kMaxFixedTextureUnits> tex_coords;

  RasterPosition() { tex_coords.fill({0, 0, 0, 1}); }
};

// A fragment of glBitmap, glDrawPixels or glCopyPixels. The rest comes from the raster position.
struct PixelFragment {
  int x = 0;
  int y = 0;
  float depth = 0;
  raster::Color color{};
};

// Textures, fogs, tests and blends the fragments. The draw framebuffer must be complete.
GlError draw_fragments(Context& context, std::span<const PixelFragment> fragments);

}  // namespace glreel::software::gl
