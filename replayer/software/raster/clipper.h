#pragma once

// Cuts lines and triangles in clip space (GL 4.6, 13.7).

#include <array>
#include <cstdint>
#include <span>

#include "replayer/software/shader/ir.h"

namespace glreel::software::raster {

struct ClipVertex {
  std::array<double, 4> position;
  std::array<double, shader::kMaxClipDistances> distances;
  double b1, b2;      // The weights of the primitive's second and third vertex.
  bool edge_visible;  // The edge to the next vertex, for polygons drawn as lines.
};

struct ClipVolume {
  std::array<float, 4> sides{};  // Least x, least y, greatest x, greatest y, after division by w.
  bool depth_zero_to_one = false;
  uint32_t planes = 0;  // Bits of namespace `outside`.
};

// Each plane adds at most one vertex to a convex polygon; rounding can make it add more.
constexpr size_t kMaxClippedVertices = 32;
using ClipPolygon = std::array<ClipVertex, kMaxClippedVertices>;

// Takes a triangle in the first three vertices. Returns how many are left, or 0.
size_t clip_triangle(const ClipVolume& volume, ClipPolygon& polygon);

// Returns false if nothing is left.
bool clip_line(const ClipVolume& volume, ClipVertex& from, ClipVertex& to);

}  // namespace glreel::software::raster
