#include "replayer/software/raster/clipper.h"

#include <algorithm>
#include <bit>

#include "replayer/software/raster/kernels.h"

namespace glreel::software::raster {
namespace {

// Negative outside. Planes are numbered as the bits of an outcode.
double distance_to(const ClipVolume& volume, int plane, const ClipVertex& vertex) {
  const auto& [x, y, z, w] = vertex.position;
  switch (plane) {
    case 0: return x - volume.sides[0] * w;
    case 1: return y - volume.sides[1] * w;
    case 2: return volume.sides[2] * w - x;
    case 3: return volume.sides[3] * w - y;
    case 4: return volume.depth_zero_to_one ? z : z + w;
    case 5: return w - z;
    default: return vertex.distances[plane - outside::kFirstDistanceBit];
  }
}

// Always from the inside out, so that two triangles get the same point on an edge that they share.
ClipVertex crossing(const ClipVertex& inside, double inside_distance, const ClipVertex& beyond,
                    double beyond_distance) {
  const double t = inside_distance / (inside_distance - beyond_distance);
  const auto mix = [t](double from, double to) { return from + t * (to - from); };
  ClipVertex made = inside;
  for (size_t i = 0; i < 4; ++i) made.position[i] = mix(inside.position[i], beyond.position[i]);
  for (size_t i = 0; i < made.distances.size(); ++i) {
    made.distances[i] = mix(inside.distances[i], beyond.distances[i]);
  }
  made.b1 = mix(inside.b1, beyond.b1);
  made.b2 = mix(inside.b2, beyond.b2);
  return made;
}

}  // namespace

// Sutherland and Hodgman's method: one plane after another.
size_t clip_triangle(const ClipVolume& volume, ClipPolygon& polygon) {
  size_t count = 3;
  for (uint32_t planes = volume.planes; planes != 0; planes &= planes - 1) {
    const int plane = std::countr_zero(planes);
    std::array<double, kMaxClippedVertices> distances;
    bool cuts = false;
    for (size_t i = 0; i < count; ++i) {
      distances[i] = distance_to(volume, plane, polygon[i]);
      cuts |= !(distances[i] >= 0);
    }
    if (!cuts) continue;
    ClipPolygon kept;
    size_t kept_count = 0;
    for (size_t i = 0; i < count && kept_count + 2 <= kept.size(); ++i) {
      const size_t next = i + 1 == count ? 0 : i + 1;
      const bool is_inside = distances[i] >= 0;
      if (is_inside) kept[kept_count++] = polygon[i];
      if (is_inside == (distances[next] >= 0)) continue;
      const size_t in = is_inside ? i : next;
      const size_t out = is_inside ? next : i;
      kept[kept_count] = crossing(polygon[in], distances[in], polygon[out], distances[out]);
      // As in Mesa, an outline shows where a clip distance cut it, but not where the view did.
      kept[kept_count++].edge_visible =
          is_inside ? plane >= outside::kFirstDistanceBit : polygon[i].edge_visible;
    }
    if (kept_count < 3) return 0;
    count = kept_count;
    std::copy_n(kept.begin(), count, polygon.begin());
  }
  return count;
}

bool clip_line(const ClipVolume& volume, ClipVertex& from, ClipVertex& to) {
  for (uint32_t planes = volume.planes; planes != 0; planes &= planes - 1) {
    const double start = distance_to(volume, std::countr_zero(planes), from);
    const double end = distance_to(volume, std::countr_zero(planes), to);
    if (start >= 0 && end >= 0) continue;
    if (start >= 0) {
      to = crossing(from, start, to, end);
    } else if (end >= 0) {
      from = crossing(to, end, from, start);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace glreel::software::raster
