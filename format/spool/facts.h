#pragma once

// The fields of the fixed-size records, in the order in which the spool holds them, a word each.
// The shim and the collector both go through these lists, so they cannot disagree.

#include <tuple>

#include "format/records.h"

namespace glreel::spool {

inline auto fields(format::PixelFormat& f) {
  return std::tie(f.red_bits, f.green_bits, f.blue_bits, f.alpha_bits, f.depth_bits, f.stencil_bits,
                  f.accum_bits, f.samples, f.double_buffered, f.srgb, f.floating_point);
}
inline auto fields(format::Drawable& d) { return std::tie(d.id, d.width, d.height, d.format); }
inline auto fields(format::ContextCreated& c) {
  return std::tie(c.context, c.share_with, c.api, c.major, c.minor, c.profile, c.forward_compatible,
                  c.debug, c.robust, c.format);
}
inline auto fields(format::ContextDestroyed& c) { return std::tie(c.context); }
inline auto fields(format::ViewportLimits& l) {
  return std::tie(l.max_viewports, l.max_width, l.max_height, l.bounds_min, l.bounds_max,
                  l.subpixel_bits);
}
inline auto fields(format::DriverLimit& l) { return std::tie(l.name, l.value); }
inline auto fields(format::MemberLayout& m) {
  return std::tie(m.type, m.offset, m.array_size, m.array_stride, m.matrix_stride, m.is_row_major,
                  m.top_level_array_stride);
}
inline auto fields(format::MakeCurrent& m) { return std::tie(m.context, m.draw, m.read); }
inline auto fields(format::DrawableResized& r) { return std::tie(r.drawable, r.width, r.height); }
inline auto fields(format::DrawableDestroyed& d) { return std::tie(d.drawable); }
inline auto fields(format::Swap& s) { return std::tie(s.drawable, s.width, s.height, s.time_ns); }

// Calls `visit` with each number in `value`, which is a number or one of the structs above.
template <typename T, typename Visit>
void for_each_field(T& value, const Visit& visit) {
  if constexpr (std::is_class_v<T>) {
    std::apply([&](auto&... field) { (for_each_field(field, visit), ...); }, fields(value));
  } else {
    visit(value);
  }
}

}  // namespace glreel::spool
