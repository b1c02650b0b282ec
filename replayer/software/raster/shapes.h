#pragma once

// From points, lines and polygons in window coordinates to Triangle commands (GL 4.6, 14.4
// to 14.6).

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "replayer/software/raster/commands.h"

namespace glreel::software::raster {

// Every member is linear in window space.
struct WindowVertex {
  float x, y, z, inverse_w, b1_over_w, b2_over_w;
};

// In sub-pixels from the centre of pixel (0, 0).
struct Snapped {
  int32_t x, y;
};

// Rounds to nearest even. The position must be near the guard band or within it.
Snapped snap(float x, float y);

// Twice the area; positive if counter-clockwise.
inline int64_t doubled_area(Snapped a, Snapped b, Snapped c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{c.x - a.x} * (b.y - a.y);
}

class ShapeWriter {
 public:
  // `stipple_counter` carries the line pattern from one call of line() to the next.
  ShapeWriter(const RasterState& state, const DrawRecord& draw, Arena& arena,
              std::vector<const Triangle*>& out, uint32_t& stipple_counter)
      : state_(state), draw_(draw), arena_(arena), out_(out), stipple_counter_(stipple_counter) {}

  // The pixels that a triangle may cover. Most small triangles end here, with none.
  Box bounds(const std::array<Snapped, 3>& corners, const Box& within) const {
    // Samples lie up to 3/8 of a pixel from its centre.
    const int32_t reach = draw_.multisample ? 3 * kSubpixels / 8 : 0;
    const auto& [a, b, c] = corners;
    return within.cut((std::min({a.x, b.x, c.x}) - reach + kSubpixels - 1) >> kSubpixelBits,
                      (std::min({a.y, b.y, c.y}) - reach + kSubpixels - 1) >> kSubpixelBits,
                      (std::max({a.x, b.x, c.x}) + reach) >> kSubpixelBits,
                      (std::max({a.y, b.y, c.y}) + reach) >> kSubpixelBits);
  }

  // `box` comes from bounds() and is not empty, and `area` is not 0.
  void triangle(const Source& source, const std::array<WindowVertex, 3>& vertices,
                const std::array<Snapped, 3>& corners, int64_t area, const Box& box);
  void line(Source source, const WindowVertex& from, const WindowVertex& to);
  void point(Source source, const WindowVertex& centre, float size);

  // GL 4.6, 14.6.5.
  float polygon_offset(const std::array<WindowVertex, 3>& vertices) const;
  void restart_stipple() { stipple_counter_ = 0; }

 private:
  void solid_line(const Source& source, const WindowVertex& from, const WindowVertex& to);
  void quadrilateral(Triangle shared, const std::array<Snapped, 4>& corners);

  const RasterState& state_;
  const DrawRecord& draw_;
  Arena& arena_;
  std::vector<const Triangle*>& out_;
  uint32_t& stipple_counter_;
};

}  // namespace glreel::software::raster
