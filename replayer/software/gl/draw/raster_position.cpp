// glRasterPos and glWindowPos. GL 4.6 compatibility, 12.4 and 13.9.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/draw/submit.h"
#include "replayer/software/gl/fixed/fog.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/selection.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/vertex/immediate.h"
#include "replayer/software/gl/vertex/raster_position.h"

namespace glreel::software::gl {
namespace {

Vec4 shaded_vector(const raster::VertexOutputs& outputs, uint32_t slot) {
  return raster::to_color({outputs[slot], outputs[slot + 1], outputs[slot + 2], outputs[slot + 3]});
}

bool survives_clipping(Context& context, const Vec4& position, const Vec4& clip) {
  const auto& on = context.state<Enables>();
  const auto [x, y, z, w] = clip;
  if (!(std::abs(x) <= w && std::abs(y) <= w)) return false;
  const bool zero_to_one = context.state<ViewportState>().clip_depth_mode == GL_ZERO_TO_ONE;
  if (on.depth_clamp == 0 && !(z <= w && z >= (zero_to_one ? 0 : -w))) return false;
  const auto& transform = context.state<Transform>();
  const Vec4 eye = multiply(transform.model_view.top(), position);
  for (const unsigned index : SetBits(on.clip_planes)) {
    const Vec4& plane = transform.clip_planes[index];
    if (plane[0] * eye[0] + plane[1] * eye[1] + plane[2] * eye[2] + plane[3] * eye[3] < 0)
      return false;
  }
  return true;
}

float window_depth(const ViewportState& state, float share) {
  const DepthRange& range = state.depth_ranges[0].value;
  return static_cast<float>(range.near_value +
                            saturate(share) * (range.far_value - range.near_value));
}

Vec4 window_coordinates(const ViewportState& state, const Vec4& clip) {
  const ViewportRect& viewport = state.viewports[0].value;
  const float scale = clip[3] == 0 ? 1 : 1 / clip[3];
  const float y = state.clip_origin == GL_UPPER_LEFT ? -clip[1] : clip[1];
  const float z = clip[2] * scale;
  const auto along = [scale](float value, float start, float size) {
    return value * scale * (size / 2) + (start + size / 2);
  };
  return {along(clip[0], viewport.x, viewport.width), along(y, viewport.y, viewport.height),
          window_depth(state, state.clip_depth_mode == GL_ZERO_TO_ONE ? z : z / 2 + 0.5F), clip[3]};
}

GlError set_raster_position(Context& context, const Vec4& position) {
  namespace slot = shader::slot;
  if (context.api() != Api::kCompatibility) return GlError::kInvalidOperation;
  const std::optional<raster::VertexOutputs> outputs = shade_current_vertex(context, position);
  // A device that draws nothing runs no programs, yet analysis should see where pixels would go.
  const Vec4 clip = outputs
                        ? shaded_vector(*outputs, slot::kPosition)
                        : multiply(context.state<Transform>().model_view_projection(), position);
  auto& state = context.state<RasterPosition>();
  state.valid = survives_clipping(context, position, clip);
  if (!state.valid) return GlError::kNone;
  state.window = window_coordinates(context.state<ViewportState>(), clip);
  record_hit(context, state.window[2]);
  if (!outputs) return GlError::kNone;
  state.distance = std::bit_cast<float>((*outputs)[slot::kFogCoord]);
  state.color = shaded_vector(*outputs, slot::kFrontColor);
  state.secondary_color = shaded_vector(*outputs, slot::kFrontColor + 4);
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    state.tex_coords[unit] = shaded_vector(*outputs, slot::kTexCoord + 4 * unit);
  }
  return GlError::kNone;
}

GlError set_window_position(Context& context, const Vec4& position) {
  const auto& current = context.state<Immediate>();
  auto& state = context.state<RasterPosition>();
  state.valid = true;
  state.window = {position[0], position[1],
                  window_depth(context.state<ViewportState>(), position[2]), position[3]};
  state.distance = context.state<Fog>().source == GL_FOG_COORD
                       ? current.current_color(attribute::kFogCoord)[0]
                       : 0;
  state.color = saturate(current.current_color(attribute::kColor));
  state.secondary_color = saturate(current.current_color(attribute::kSecondaryColor));
  for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) {
    state.tex_coords[unit] = current.current_color(attribute::kTexCoord + unit);
  }
  return GlError::kNone;
}

template <auto kSet, int kSize>
struct PositionForm {
  template <typename T>
  GlError operator()(Context& context, const T* values) const {
    Vec4 position{0, 0, 0, 1};
    std::copy_n(values, kSize, position.begin());
    return kSet(context, position);
  }
  template <typename T, typename... Rest>
  GlError operator()(Context& context, T x, T y, Rest... rest) const {
    const T values[] = {x, y, rest...};
    return (*this)(context, &values[0]);
  }
};

template <auto kSet, int kSize, typename... Entries>
void install_positions(Entries&... entries) {
  (listed<PositionForm<kSet, kSize>{}>(entries), ...);
}

#define GLREEL_POSITION_FORMS(name) \
  gl.name##s, gl.name##i, gl.name##f, gl.name##d, gl.name##sv, gl.name##iv, gl.name##fv, gl.name##dv

void install_raster_position(format::FunctionTable& gl) {
  install_positions<set_raster_position, 2>(GLREEL_POSITION_FORMS(glRasterPos2));
  install_positions<set_raster_position, 3>(GLREEL_POSITION_FORMS(glRasterPos3));
  install_positions<set_raster_position, 4>(GLREEL_POSITION_FORMS(glRasterPos4));
  install_positions<set_window_position, 2>(GLREEL_POSITION_FORMS(glWindowPos2));
  install_positions<set_window_position, 3>(GLREEL_POSITION_FORMS(glWindowPos3));
  install_positions<set_window_position, 4>(
      gl.glWindowPos4sMESA, gl.glWindowPos4iMESA, gl.glWindowPos4fMESA, gl.glWindowPos4dMESA,
      gl.glWindowPos4svMESA, gl.glWindowPos4ivMESA, gl.glWindowPos4fvMESA, gl.glWindowPos4dvMESA);
}

bool get_raster_position(Context& context, GLenum name, StateValue& value) {
  const auto& state = context.state<RasterPosition>();
  switch (name) {
    case GL_CURRENT_RASTER_POSITION: return value.set_all(state.window);
    case GL_CURRENT_RASTER_POSITION_VALID: return value.set(state.valid);
    case GL_CURRENT_RASTER_DISTANCE: return value.set(state.distance);
    case GL_CURRENT_RASTER_COLOR: return value.set_normalized(state.color);
    case GL_CURRENT_RASTER_SECONDARY_COLOR: return value.set_normalized(state.secondary_color);
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
      if (context.active_texture >= kMaxFixedTextureUnits)
        return value.fail(GlError::kInvalidOperation);
      return value.set_all(state.tex_coords[context.active_texture]);
    default: return false;
  }
}

void push_raster_position(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_CURRENT_BIT) != 0) save_whole<RasterPosition>(context, saved);
}

}  // namespace

extern const Topic kRasterPositionTopic{.install = install_raster_position,
                                        .get = get_raster_position,
                                        .push_attrib = push_raster_position};

}  // namespace glreel::software::gl
