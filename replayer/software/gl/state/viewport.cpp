#include "replayer/software/gl/state/viewport.h"

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/observer.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/state/enables.h"

namespace glreel::software::gl {
namespace {

using format::ViewportLimits;
using raster::Rect;

// The three kinds of value follow the same rules, which these overloads adapt.

ViewportRect clamped(const ViewportRect& rect, const ViewportLimits& limits) {
  // With the limit as the first argument, NaN gives the limit.
  const auto position = [&](float value) {
    return std::min(limits.bounds_max, std::max(limits.bounds_min, value));
  };
  return {position(rect.x), position(rect.y),
          std::min(static_cast<float>(limits.max_width), rect.width),
          std::min(static_cast<float>(limits.max_height), rect.height)};
}
Rect clamped(const Rect& box, const ViewportLimits& /*limits*/) { return box; }
DepthRange clamped(const DepthRange& range, const ViewportLimits& /*limits*/) {
  return {saturate(range.near_value), saturate(range.far_value)};
}

bool has_negative_size(const ViewportRect& rect) { return rect.width < 0 || rect.height < 0; }
bool has_negative_size(const Rect& box) { return box.width < 0 || box.height < 0; }
bool has_negative_size(const DepthRange& /*range*/) { return false; }

template <typename T>
using Member = ViewportState::PerIndex<T> ViewportState::*;

template <typename T>
Tracked<T> track(Context& context, const T& requested, bool by_index) {
  context.dirty |= dirty::kViewports;
  const uint64_t call = context.observer != nullptr ? context.observer->current_call() : 0;
  return {clamped(requested, context.state<ViewportState>().limits), requested, call, by_index};
}

template <typename T>
GlError set_every_index(Context& context, Member<T> member, const T& value) {
  if (has_negative_size(value)) return GlError::kInvalidValue;
  (context.state<ViewportState>().*member).fill(track(context, value, false));
  return GlError::kNone;
}

// All values are checked first: a rejected call changes nothing. `first + count` may equal the
// number of viewports, even when `count` is 0.
template <typename T, typename Read>
GlError set_indices(Context& context, Member<T> member, GLuint first, GLsizei count, Read read) {
  auto& state = context.state<ViewportState>();
  if (count < 0 || int64_t{first} + count > state.limits.max_viewports)
    return GlError::kInvalidValue;
  for (GLsizei i = 0; i < count; ++i) {
    if (has_negative_size(read(i))) return GlError::kInvalidValue;
  }
  for (GLsizei i = 0; i < count; ++i) (state.*member)[first + i] = track(context, read(i), true);
  return GlError::kNone;
}

GlError viewport(Context& context, GLint x, GLint y, GLsizei width, GLsizei height) {
  const ViewportRect rect{static_cast<float>(x), static_cast<float>(y), static_cast<float>(width),
                          static_cast<float>(height)};
  return set_every_index(context, &ViewportState::viewports, rect);
}

GlError viewport_array(Context& context, GLuint first, GLsizei count, const GLfloat* v) {
  return set_indices(context, &ViewportState::viewports, first, count, [v](int i) {
    return ViewportRect{v[4 * i], v[4 * i + 1], v[4 * i + 2], v[4 * i + 3]};
  });
}

GlError viewport_indexed_v(Context& context, GLuint index, const GLfloat* v) {
  return viewport_array(context, index, 1, v);
}

GlError viewport_indexed(Context& context, GLuint index, GLfloat x, GLfloat y, GLfloat width,
                         GLfloat height) {
  return viewport_array(context, index, 1, std::array{x, y, width, height}.data());
}

GlError scissor(Context& context, GLint x, GLint y, GLsizei width, GLsizei height) {
  return set_every_index(context, &ViewportState::scissors, Rect{x, y, width, height});
}

GlError scissor_array(Context& context, GLuint first, GLsizei count, const GLint* v) {
  return set_indices(context, &ViewportState::scissors, first, count, [v](int i) {
    return Rect{v[4 * i], v[4 * i + 1], v[4 * i + 2], v[4 * i + 3]};
  });
}

GlError scissor_indexed_v(Context& context, GLuint index, const GLint* v) {
  return scissor_array(context, index, 1, v);
}

GlError scissor_indexed(Context& context, GLuint index, GLint x, GLint y, GLsizei width,
                        GLsizei height) {
  return scissor_array(context, index, 1, std::array{x, y, width, height}.data());
}

GlError depth_range(Context& context, GLdouble near_value, GLdouble far_value) {
  return set_every_index(context, &ViewportState::depth_ranges, DepthRange{near_value, far_value});
}

// NV_depth_buffer_float.
GlError unclamped_depth_range(Context& context, GLdouble near_value, GLdouble far_value) {
  if (std::min(near_value, far_value) < 0 || std::max(near_value, far_value) > 1) {
    context.report_unsupported("depth ranges beyond 0 to 1");
  }
  return depth_range(context, near_value, far_value);
}

template <typename T>
GlError depth_range_array(Context& context, GLuint first, GLsizei count, const T* v) {
  return set_indices(context, &ViewportState::depth_ranges, first, count, [v](int i) {
    return DepthRange{v[2 * i], v[2 * i + 1]};
  });
}

GlError depth_range_indexed(Context& context, GLuint index, GLdouble near_value,
                            GLdouble far_value) {
  return depth_range_array(context, index, 1, std::array{near_value, far_value}.data());
}

GlError clip_control(Context& context, GLenum origin, GLenum depth) {
  if (origin != GL_LOWER_LEFT && origin != GL_UPPER_LEFT) return GlError::kInvalidEnum;
  if (depth != GL_NEGATIVE_ONE_TO_ONE && depth != GL_ZERO_TO_ONE) return GlError::kInvalidEnum;
  auto& state = context.state<ViewportState>();
  state.clip_origin = origin;
  state.clip_depth_mode = depth;
  context.dirty |= dirty::kRaster;
  return GlError::kNone;
}

void install_viewports(format::FunctionTable& gl) {
  listed<viewport>(gl.glViewport);
  listed<viewport_indexed>(gl.glViewportIndexedf);
  listed<viewport_indexed_v>(gl.glViewportIndexedfv);
  listed<viewport_array>(gl.glViewportArrayv);
  listed<scissor>(gl.glScissor);
  listed<scissor_indexed>(gl.glScissorIndexed);
  listed<scissor_indexed_v>(gl.glScissorIndexedv);
  listed<scissor_array>(gl.glScissorArrayv);
  listed<depth_range>(gl.glDepthRange);
  listed<depth_range>(gl.glDepthRangef);
  listed<kFixedForm<depth_range>>(gl.glDepthRangex);
  listed<unclamped_depth_range>(gl.glDepthRangedNV);
  listed<depth_range_indexed>(gl.glDepthRangeIndexed);
  listed<depth_range_indexed>(gl.glDepthRangeIndexedfOES);
  listed<depth_range_indexed>(gl.glDepthRangeIndexedfNV);
  listed<depth_range_array<GLdouble>>(gl.glDepthRangeArrayv);
  listed<depth_range_array<GLfloat>>(gl.glDepthRangeArrayfvOES);
  listed<depth_range_array<GLfloat>>(gl.glDepthRangeArrayfvNV);
  listed<clip_control>(gl.glClipControl);
}

bool get_viewport_indexed(Context& context, GLenum name, GLuint index, StateValue& value) {
  if (name != GL_VIEWPORT && name != GL_SCISSOR_BOX && name != GL_DEPTH_RANGE) return false;
  const auto& state = context.state<ViewportState>();
  if (int64_t{index} >= state.limits.max_viewports) return value.fail(GlError::kInvalidValue);
  if (name == GL_VIEWPORT) {
    const ViewportRect& rect = state.viewports[index].value;
    return value.set(rect.x, rect.y, rect.width, rect.height);
  }
  if (name == GL_SCISSOR_BOX) {
    const Rect& box = state.scissors[index].value;
    return value.set(box.x, box.y, box.width, box.height);
  }
  const DepthRange& range = state.depth_ranges[index].value;
  // The specification scales depths for integer queries. Mesa rounds these, and piglit expects it.
  return value.set(range.near_value, range.far_value);
}

bool get_viewport_state(Context& context, GLenum name, StateValue& value) {
  const auto& state = context.state<ViewportState>();
  const ViewportLimits& limits = state.limits;
  switch (name) {
    case GL_MAX_VIEWPORTS: return value.set(limits.max_viewports);
    case GL_MAX_VIEWPORT_DIMS: return value.set(limits.max_width, limits.max_height);
    case GL_VIEWPORT_BOUNDS_RANGE: return value.set(limits.bounds_min, limits.bounds_max);
    case GL_VIEWPORT_SUBPIXEL_BITS: return value.set(limits.subpixel_bits);
    case GL_DEPTH_RANGE: {
      const DepthRange& range = state.depth_ranges[0].value;
      return value.set_normalized(std::array{range.near_value, range.far_value});
    }
    case GL_CLIP_ORIGIN: return value.set(state.clip_origin);
    case GL_CLIP_DEPTH_MODE: return value.set(state.clip_depth_mode);
    default: return get_viewport_indexed(context, name, 0, value);
  }
}

template <typename T>
void save_member(Context& context, T ViewportState::*member, SavedStates& saved) {
  on_pop(saved, [member, old = context.state<ViewportState>().*member](Context& popping) {
    popping.state<ViewportState>().*member = old;
  });
}

void push_viewports(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_VIEWPORT_BIT) != 0) {
    save_member(context, &ViewportState::viewports, saved);
    save_member(context, &ViewportState::depth_ranges, saved);
  }
  if ((mask & GL_SCISSOR_BIT) != 0) save_member(context, &ViewportState::scissors, saved);
  if ((mask & GL_TRANSFORM_BIT) != 0) {
    save_member(context, &ViewportState::clip_origin, saved);
    save_member(context, &ViewportState::clip_depth_mode, saved);
  }
}

std::optional<Rect> enabled_scissor(Context& context, unsigned index) {
  if (!has_bit(context.state<Enables>().scissor_test, index)) return std::nullopt;
  return context.state<ViewportState>().scissors[index].value;
}

}  // namespace

extern const Topic kViewportTopic{.install = install_viewports,
                                  .get = get_viewport_state,
                                  .get_indexed = get_viewport_indexed,
                                  .push_attrib = push_viewports};

void size_viewports_once(Context& context, int width, int height) {
  auto& state = context.state<ViewportState>();
  if (state.sized || width <= 0 || height <= 0) return;
  state.sized = true;
  const ViewportRect rect{0, 0, static_cast<float>(width), static_cast<float>(height)};
  const Rect box{0, 0, width, height};
  state.viewports.fill({clamped(rect, state.limits), rect});
  state.scissors.fill({box, box});
  context.dirty |= dirty::kViewports;
}

void set_viewport_limits(Context& context, const ViewportLimits& limits) {
  auto& state = context.state<ViewportState>();
  state.limits.max_viewports = std::clamp(limits.max_viewports, 1, raster::kMaxViewports);
  state.limits.subpixel_bits = limits.subpixel_bits;
  if (limits.max_width > 0 && limits.max_height > 0) {
    state.limits.max_width = limits.max_width;
    state.limits.max_height = limits.max_height;
  }
  if (limits.bounds_min < limits.bounds_max) {
    state.limits.bounds_min = limits.bounds_min;
    state.limits.bounds_max = limits.bounds_max;
  }
  for (auto& entry : state.viewports) entry.value = clamped(entry.requested, state.limits);
  context.dirty |= dirty::kViewports;
}

void describe_viewports(Context& context, std::span<raster::Viewport> viewports) {
  const auto& state = context.state<ViewportState>();
  for (unsigned i = 0; i < viewports.size(); ++i) {
    const ViewportRect& rect = state.viewports[i].value;
    const DepthRange& range = state.depth_ranges[i].value;
    viewports[i] = {rect.x,
                    rect.y,
                    rect.width,
                    rect.height,
                    static_cast<float>(range.near_value),
                    static_cast<float>(range.far_value),
                    enabled_scissor(context, i)};
  }
}

std::optional<Rect> active_scissor(Context& context) { return enabled_scissor(context, 0); }

}  // namespace glreel::software::gl
