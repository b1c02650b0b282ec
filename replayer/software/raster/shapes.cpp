#include "replayer/software/raster/shapes.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace glreel::software::raster {
namespace {

int32_t to_subpixels(float length) { return static_cast<int32_t>(std::lrint(length * kSubpixels)); }

// Fits planes through values at up to three points. The two weights say how a step in x or y moves
// towards the second and the third point.
struct PlaneFit {
  float x_weights[2], y_weights[2];
  float origin_dx = 0, origin_dy = 0;  // From the first point to the triangle's origin.

  static PlaneFit through(const std::array<WindowVertex, 3>& v) {
    const float x1 = v[1].x - v[0].x;
    const float y1 = v[1].y - v[0].y;
    const float x2 = v[2].x - v[0].x;
    const float y2 = v[2].y - v[0].y;
    const float area = x1 * y2 - x2 * y1;
    const float scale = area == 0 ? 0 : 1 / area;
    return {{y2 * scale, -y1 * scale}, {-x2 * scale, x1 * scale}};
  }

  // The origin is the pixel nearest to `first` that can be on the target, so that the planes do not
  // depend on the scissor box and lose little precision.
  void place_origin(const WindowVertex& first, Triangle& triangle) {
    triangle.origin_x =
        static_cast<int16_t>(std::clamp(static_cast<int>(first.x), 0, kMaxImageSize));
    triangle.origin_y =
        static_cast<int16_t>(std::clamp(static_cast<int>(first.y), 0, kMaxImageSize));
    origin_dx = static_cast<float>(triangle.origin_x) + 0.5F - first.x;
    origin_dy = static_cast<float>(triangle.origin_y) + 0.5F - first.y;
  }

  Plane with_slopes(float first, float dx, float dy) const {
    return {first + (dx * origin_dx + dy * origin_dy), dx, dy};
  }

  Plane fit(float first, float second, float third) const {
    const float rise1 = second - first;
    const float rise2 = third - first;
    return with_slopes(first, rise1 * x_weights[0] + rise2 * x_weights[1],
                       rise1 * y_weights[0] + rise2 * y_weights[1]);
  }

  void fit_all(const WindowVertex& a, const WindowVertex& b, const WindowVertex& c,
               Triangle& triangle) {
    place_origin(a, triangle);
    triangle.depth = fit(a.z, b.z, c.z);
    triangle.inverse_w = fit(a.inverse_w, b.inverse_w, c.inverse_w);
    triangle.b1_over_w = fit(a.b1_over_w, b.b1_over_w, c.b1_over_w);
    triangle.b2_over_w = fit(a.b2_over_w, b.b2_over_w, c.b2_over_w);
  }
};

void set_corners(Triangle& triangle, const std::array<Snapped, 3>& corners, int64_t area) {
  const Snapped second = corners[area > 0 ? 1 : 2];
  const Snapped third = corners[area > 0 ? 2 : 1];
  triangle.x = {corners[0].x, second.x, third.x};
  triangle.y = {corners[0].y, second.y, third.y};
}

WindowVertex between(const WindowVertex& a, const WindowVertex& b, float t) {
  const auto mix = [t](float from, float to) { return from + t * (to - from); };
  return {mix(a.x, b.x),
          mix(a.y, b.y),
          mix(a.z, b.z),
          mix(a.inverse_w, b.inverse_w),
          mix(a.b1_over_w, b.b1_over_w),
          mix(a.b2_over_w, b.b2_over_w)};
}

// The diamond-exit rule (GL 4.6, 14.5.1) draws the pixel whose diamond a line starts in, and not
// the one it ends in. Moving such an end back to where the line enters the pixel's column (or row)
// turns that into plain coverage of pixel centres. `dx` and `dy` step one pixel along the major
// axis.
Snapped leave_diamond(const WindowVertex& end, float dx, float dy, bool x_major) {
  const float from_centre_x = end.x - std::floor(end.x) - 0.5F;
  const float from_centre_y = end.y - std::floor(end.y) - 0.5F;
  const float past_centre = x_major ? from_centre_x * dx : from_centre_y * dy;
  const bool inside = past_centre == 0 || std::abs(from_centre_x) + std::abs(from_centre_y) < 0.5F;
  const float back = inside && past_centre >= 0 ? past_centre + 0.5F : 0;
  return snap(end.x - back * dx, end.y - back * dy);
}

std::array<Snapped, 4> widen(Snapped from, Snapped to, Snapped side) {
  return {{{from.x - side.x, from.y - side.y},
           {to.x - side.x, to.y - side.y},
           {to.x + side.x, to.y + side.y},
           {from.x + side.x, from.y + side.y}}};
}

}  // namespace

Snapped snap(float x, float y) {
  return {to_subpixels(x) - kSubpixels / 2, to_subpixels(y) - kSubpixels / 2};
}

void ShapeWriter::triangle(const Source& source, const std::array<WindowVertex, 3>& vertices,
                           const std::array<Snapped, 3>& corners, int64_t area, const Box& box) {
  Triangle& made = *arena_.allocate<Triangle>();
  made.box = box;
  made.draw = &draw_;
  set_corners(made, corners, area);
  PlaneFit::through(vertices).fit_all(vertices[0], vertices[1], vertices[2], made);
  if (state_.offset_enabled[static_cast<size_t>(PolygonMode::kFill)]) {
    made.depth.at_origin += polygon_offset(vertices);
  }
  made.source = source;
  made.smoothing = nullptr;
  out_.push_back(&made);
}

float ShapeWriter::polygon_offset(const std::array<WindowVertex, 3>& vertices) const {
  const auto& [a, b, c] = vertices;
  const Plane depth = PlaneFit::through(vertices).fit(a.z, b.z, c.z);
  // The least difference that survives: two steps of a fixed-point buffer, since depth is computed
  // in floats of about that precision, or one of a float buffer at the polygon's largest depth.
  const float largest = std::max({std::abs(a.z), std::abs(b.z), std::abs(c.z)});
  const float scale = draw_.depth_stencil.depth_scale;
  const float unit =
      scale != 0 ? 2 / scale
                 : std::bit_cast<float>(std::bit_cast<uint32_t>(largest) & 0x7f800000) * 0x1p-23F;
  const float offset = std::max(std::abs(depth.dx), std::abs(depth.dy)) * state_.offset_factor +
                       unit * state_.offset_units;
  if (state_.offset_clamp > 0) return std::min(offset, state_.offset_clamp);
  return state_.offset_clamp < 0 ? std::max(offset, state_.offset_clamp) : offset;
}

void ShapeWriter::quadrilateral(Triangle shared, const std::array<Snapped, 4>& corners) {
  shared.draw = &draw_;
  for (size_t half = 1; half <= 2; ++half) {
    const std::array<Snapped, 3> three{corners[0], corners[half], corners[half + 1]};
    const int64_t area = doubled_area(three[0], three[1], three[2]);
    shared.box = bounds(three, draw_.viewports[shared.source.viewport].scissor);
    if (area == 0 || shared.box.is_empty()) continue;
    set_corners(shared, three, area);
    out_.push_back(arena_.make(shared));
  }
}

// GL 4.6 compatibility, 14.5.2.1. Each run of set bits in the pattern is drawn as a line of its
// own.
void ShapeWriter::line(Source source, const WindowVertex& from, const WindowVertex& to) {
  source.shape = Source::kLine;
  if (state_.line_stipple_pattern == 0xffff) return solid_line(source, from, to);
  const float dx = std::abs(to.x - from.x);
  const float dy = std::abs(to.y - from.y);
  const float length = state_.line_smooth ? std::sqrt(dx * dx + dy * dy) : std::max(dx, dy);
  const auto steps = static_cast<int>(std::ceil(length));
  const uint32_t factor = std::max<uint32_t>(state_.line_stipple_factor, 1);
  const auto at = [&](int step) {
    return step == steps ? to : between(from, to, static_cast<float>(step) / length);
  };
  int dash_start = 0;
  for (int step = 0; step <= steps; ++step) {
    if (step < steps &&
        (state_.line_stipple_pattern >> (stipple_counter_++ / factor % 16) & 1) != 0)
      continue;
    if (step > dash_start) solid_line(source, at(dash_start), at(step));
    dash_start = step + 1;
  }
}

void ShapeWriter::solid_line(const Source& source, const WindowVertex& from,
                             const WindowVertex& to) {
  const float dx = to.x - from.x;
  const float dy = to.y - from.y;
  const float length = std::sqrt(dx * dx + dy * dy);
  if (length == 0) return;
  const float width = state_.line_width > 0 ? std::min(state_.line_width, kMaxLineWidth) : 1;
  Triangle shared{};
  shared.source = source;

  if (!state_.line_smooth && !draw_.multisample) {
    // A parallelogram whose ends are upright, or level; values change only along the major axis.
    const bool x_major = std::abs(dx) >= std::abs(dy);
    PlaneFit{{x_major ? 1 / dx : 0, 0}, {x_major ? 0 : 1 / dy, 0}}.fit_all(from, to, from, shared);
    const float major = std::max(std::abs(dx), std::abs(dy));
    const int32_t half = std::max(static_cast<int32_t>(std::lround(width)), 1) * kSubpixels / 2;
    return quadrilateral(shared, widen(leave_diamond(from, dx / major, dy / major, x_major),
                                       leave_diamond(to, dx / major, dy / major, x_major),
                                       x_major ? Snapped{0, half} : Snapped{half, 0}));
  }

  // A rectangle. A smooth one is half a pixel larger all round, and fades over its outer pixel.
  const float along_x = dx / length;
  const float along_y = dy / length;
  PlaneFit fit{{along_x / length, 0}, {along_y / length, 0}};
  fit.fit_all(from, to, from, shared);
  const float margin = draw_.multisample ? 0 : 0.5F;
  const float reach = width / 2 + margin;
  if (margin != 0) {
    shared.smoothing = arena_.make(Smoothing{fit.with_slopes(0, -along_y, along_x),
                                             fit.with_slopes(-length / 2, along_x, along_y), reach,
                                             length / 2 + margin});
  }
  quadrilateral(shared, widen(snap(from.x - margin * along_x, from.y - margin * along_y),
                              snap(to.x + margin * along_x, to.y + margin * along_y),
                              {to_subpixels(-along_y * reach), to_subpixels(along_x * reach)}));
}

void ShapeWriter::point(Source source, const WindowVertex& centre, float size) {
  size = std::min(std::max(size, state_.min_point_size), state_.max_point_size);
  size = size > 0 ? std::min(size, kMaxPointSize) : 0;
  const bool smooth = state_.point_smooth && !state_.point_sprite && !draw_.multisample;
  if (!smooth) size = std::max(size, 1.0F);
  int32_t side = to_subpixels(size);
  Snapped middle = snap(centre.x, centre.y);
  if (!smooth && !state_.point_sprite && !draw_.multisample) {
    // GL 2.1, 3.3: a whole number of pixels, around a pixel's centre if odd and its corner if even.
    side = (side + kSubpixels / 2 - 1) & -kSubpixels;
    const int32_t shift = (side & kSubpixels) != 0 ? 0 : kSubpixels / 2;
    const auto settle = [&](int32_t at) {
      return ((at + kSubpixels / 2 + shift) & -kSubpixels) - shift;
    };
    middle = {settle(middle.x), settle(middle.y)};
  }
  if (side == 0) return;

  Triangle shared{};
  source.shape = state_.point_sprite ? Source::kSprite : Source::kPoint;
  shared.source = source;
  PlaneFit fit{};
  fit.fit_all(centre, centre, centre, shared);
  const float step = centre.inverse_w / size;
  const bool t_rises = state_.sprite_origin_lower_left;
  shared.b1_over_w = fit.with_slopes(centre.inverse_w / 2, step, 0);
  shared.b2_over_w = fit.with_slopes(centre.inverse_w / 2, 0, t_rises ? step : -step);
  if (smooth) {
    const float per_pixel = 2 / size;
    shared.smoothing = arena_.make(Smoothing{fit.with_slopes(0, per_pixel, 0),
                                             fit.with_slopes(0, 0, per_pixel), 1 - per_pixel, 0});
  }
  const int32_t left = middle.x - side / 2;
  const int32_t bottom = middle.y - side / 2;
  quadrilateral(shared, {{{left, bottom},
                          {left + side, bottom},
                          {left + side, bottom + side},
                          {left, bottom + side}}});
}

}  // namespace glreel::software::raster
