#pragma once

// Viewports, depth ranges, scissor boxes and clip control. GL 4.6, 13.8.1 and 14.9.2.

#include <array>
#include <optional>
#include <span>

#include "format/records.h"
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

struct ViewportRect {
  float x = 0, y = 0, width = 0, height = 0;

  bool operator==(const ViewportRect&) const = default;
};

struct DepthRange {
  double near_value = 0, far_value = 1;

  bool operator==(const DepthRange&) const = default;
};

// A value with its history. glPopAttrib brings back the history too.
template <typename T>
struct Tracked {
  T value{};
  T requested{};  // Before GL clamped it.
  // From Observer::current_call, or 0 with no observer. Absent for the initial value.
  std::optional<uint64_t> set_by;
  bool set_by_index = false;  // By an indexed or array call, not by one that sets every index.
};

// For `context.state<ViewportState>()`. Scissor enables are in Enables.
struct ViewportState {
  template <typename T>
  using PerIndex = std::array<Tracked<T>, raster::kMaxViewports>;

  format::ViewportLimits limits;  // Change them with set_viewport_limits.
  PerIndex<ViewportRect> viewports;
  PerIndex<DepthRange> depth_ranges;
  PerIndex<raster::Rect> scissors;
  GLenum clip_origin = GL_LOWER_LEFT;
  GLenum clip_depth_mode = GL_NEGATIVE_ONE_TO_ONE;
  bool sized = false;  // The context has had a drawable.
};

// The first drawable with any pixels gives its size to every viewport and scissor box.
void size_viewports_once(Context& context, int width, int height);

// Takes another driver's limits, made sane and with at most 16 viewports, and clamps anew.
void set_viewport_limits(Context& context, const format::ViewportLimits& limits);

// Fills in as many as `viewports` holds.
void describe_viewports(Context& context, std::span<raster::Viewport> viewports);

// Scissor box 0, if it is enabled.
std::optional<raster::Rect> active_scissor(Context& context);

}  // namespace glreel::software::gl
