#include "replayer/software/gl/state/rasterization.h"

#include <algorithm>

#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/viewport.h"

namespace glreel::software::gl {
namespace {

struct LineState {
  float width = 1;
  GLint stipple_factor = 1;
  GLushort stipple_pattern = 0xffff;
};

struct PolygonState {
  GLenum cull_face = GL_BACK;
  GLenum front_face = GL_CCW;
  GLenum front_mode = GL_FILL;
  GLenum back_mode = GL_FILL;
  float offset_factor = 0;
  float offset_units = 0;
  float offset_clamp = 0;
};

struct PolygonStipple {
  std::array<uint32_t, 32> rows;

  PolygonStipple() { rows.fill(~0U); }
};

struct ShadingState {
  GLenum model = GL_SMOOTH;
  GLenum provoking_vertex = GL_LAST_VERTEX_CONVENTION;
};

template <typename T>
T& edit_raster(Context& context) {
  context.dirty |= dirty::kRaster;
  return context.state<T>();
}

GlError point_size(Context& context, GLfloat size) {
  if (!(size > 0)) return GlError::kInvalidValue;
  edit_raster<PointState>(context).size = size;
  return GlError::kNone;
}

GlError point_parameter(Context& context, GLenum name, Parameters values) {
  auto& point = edit_raster<PointState>(context);
  const auto set_size = [&](float& size) {
    if (!(values.number() >= 0)) return GlError::kInvalidValue;
    size = values.number();
    return GlError::kNone;
  };
  switch (name) {
    case GL_POINT_SIZE_MIN: return set_size(point.min_size);
    case GL_POINT_SIZE_MAX: return set_size(point.max_size);
    case GL_POINT_FADE_THRESHOLD_SIZE: return set_size(point.fade_threshold);
    case GL_POINT_DISTANCE_ATTENUATION:
      if (!values.is_array()) return GlError::kInvalidEnum;
      point.attenuation = {values.number(0), values.number(1), values.number(2)};
      return GlError::kNone;
    case GL_POINT_SPRITE_COORD_ORIGIN:
      if (values.enumerant() != GL_LOWER_LEFT && values.enumerant() != GL_UPPER_LEFT) {
        return GlError::kInvalidValue;
      }
      point.sprite_origin = values.enumerant();
      return GlError::kNone;
    default: return GlError::kInvalidEnum;
  }
}

GlError line_width(Context& context, GLfloat width) {
  if (!(width > 0)) return GlError::kInvalidValue;
  edit_raster<LineState>(context).width = width;
  return GlError::kNone;
}

void line_stipple(Context& context, GLint factor, GLushort pattern) {
  auto& line = edit_raster<LineState>(context);
  line.stipple_factor = std::clamp(factor, 1, 256);
  line.stipple_pattern = pattern;
}

bool names_faces(GLenum face) {
  return face == GL_FRONT || face == GL_BACK || face == GL_FRONT_AND_BACK;
}

GlError cull_face(Context& context, GLenum face) {
  if (!names_faces(face)) return GlError::kInvalidEnum;
  edit_raster<PolygonState>(context).cull_face = face;
  return GlError::kNone;
}

GlError front_face(Context& context, GLenum direction) {
  if (direction != GL_CW && direction != GL_CCW) return GlError::kInvalidEnum;
  edit_raster<PolygonState>(context).front_face = direction;
  return GlError::kNone;
}

GlError polygon_mode(Context& context, GLenum face, GLenum mode) {
  if (mode == GL_FILL_RECTANGLE_NV) return context.unsupported("polygon mode", mode);
  if (!names_faces(face) || mode < GL_POINT || mode > GL_FILL) return GlError::kInvalidEnum;
  if (context.is_core() && face != GL_FRONT_AND_BACK) return GlError::kInvalidEnum;
  auto& polygon = edit_raster<PolygonState>(context);
  if (face != GL_BACK) polygon.front_mode = mode;
  if (face != GL_FRONT) polygon.back_mode = mode;
  return GlError::kNone;
}

void polygon_offset_clamp(Context& context, GLfloat factor, GLfloat units, GLfloat clamp) {
  auto& polygon = edit_raster<PolygonState>(context);
  polygon.offset_factor = factor;
  polygon.offset_units = units;
  polygon.offset_clamp = clamp;
}

void polygon_offset(Context& context, GLfloat factor, GLfloat units) {
  polygon_offset_clamp(context, factor, units, 0);
}

// The pattern is unpacked like a bitmap of 32 by 32.
GlError polygon_stipple(Context& context, const GLubyte* pattern) {
  UnpackedImage image;
  const GlError error = image.open(context, {{GL_COLOR_INDEX, GL_BITMAP}, 2, {32, 32}, pattern});
  if (failed(error) || image.box.data == nullptr) return error;
  auto& rows = edit_raster<PolygonStipple>(context).rows;
  for (int y = 0; y < 32; ++y) {
    for (int x = 0; x < 32; ++x)
      rows[y] = rows[y] << 1 | (*image.box.at(x, y) != std::byte{0} ? 1 : 0);
  }
  return GlError::kNone;
}

// Sets only the bits of the pattern, as packing a bitmap does.
GlError get_polygon_stipple(Context& context, GLubyte* pattern) {
  const format::PixelStore& store = context.state<PixelStoreState>().pack;
  const auto layout = format::image_layout(GL_COLOR_INDEX, GL_BITMAP, {2, 32, 32}, store);
  std::byte* data = nullptr;
  const GlError error = locate_data(context, GL_PIXEL_PACK_BUFFER, pattern, layout.size, data);
  if (failed(error) || data == nullptr) return error;
  for (int i = 0; i < 32 * 32; ++i) {
    const int bit = store.skip_pixels % 8 + i % 32;
    const auto mask = static_cast<std::byte>(store.lsb_first != 0 ? 1 << bit % 8 : 0x80 >> bit % 8);
    std::byte& byte = data[layout.first_byte + i / 32 * layout.row_stride + bit / 8];
    byte = has_bit(context.state<PolygonStipple>().rows[i / 32], 31 - i % 32) ? byte | mask
                                                                              : byte & ~mask;
  }
  return GlError::kNone;
}

GlError shade_model(Context& context, GLenum model) {
  if (!context.has_fixed_function()) return GlError::kInvalidOperation;
  if (model != GL_FLAT && model != GL_SMOOTH) return GlError::kInvalidEnum;
  edit_raster<ShadingState>(context).model = model;
  return GlError::kNone;
}

GlError provoking_vertex(Context& context, GLenum convention) {
  if (convention != GL_FIRST_VERTEX_CONVENTION && convention != GL_LAST_VERTEX_CONVENTION) {
    return GlError::kInvalidEnum;
  }
  edit_raster<ShadingState>(context).provoking_vertex = convention;
  return GlError::kNone;
}

void install_rasterization(format::FunctionTable& gl) {
  listed<point_size>(gl.glPointSize);
  listed<kFixedForm<point_size>>(gl.glPointSizex);
  listed<point_parameter>(gl.glPointParameterf);
  listed<point_parameter>(gl.glPointParameterfv);
  listed<point_parameter>(gl.glPointParameteri);
  listed<point_parameter>(gl.glPointParameteriv);
  listed<kFixedParameters<point_parameter>>(gl.glPointParameterx);
  listed<kFixedParameters<point_parameter>>(gl.glPointParameterxv);
  listed<line_width>(gl.glLineWidth);
  listed<kFixedForm<line_width>>(gl.glLineWidthx);
  listed<line_stipple>(gl.glLineStipple);
  listed<cull_face>(gl.glCullFace);
  listed<front_face>(gl.glFrontFace);
  listed<polygon_mode>(gl.glPolygonMode);
  listed<polygon_offset>(gl.glPolygonOffset);
  listed<kFixedForm<polygon_offset>>(gl.glPolygonOffsetx);
  listed<polygon_offset_clamp>(gl.glPolygonOffsetClamp);
  listed<polygon_stipple>(gl.glPolygonStipple);
  unlisted<get_polygon_stipple>(gl.glGetPolygonStipple);
  listed<shade_model>(gl.glShadeModel);
  listed<provoking_vertex>(gl.glProvokingVertex);
}

bool get_rasterization(Context& context, GLenum name, StateValue& value) {
  const auto& point = context.state<PointState>();
  const auto& line = context.state<LineState>();
  const auto& polygon = context.state<PolygonState>();
  switch (name) {
    case GL_POINT_SIZE: return value.set(point.size);
    case GL_POINT_SIZE_MIN: return value.set(point.min_size);
    case GL_POINT_SIZE_MAX: return value.set(point.max_size);
    case GL_POINT_FADE_THRESHOLD_SIZE: return value.set(point.fade_threshold);
    case GL_POINT_DISTANCE_ATTENUATION: return value.set_all(point.attenuation);
    case GL_POINT_SPRITE_COORD_ORIGIN: return value.set(point.sprite_origin);
    case GL_POINT_SIZE_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE: return value.set(1, raster::kMaxPointSize);
    case GL_LINE_WIDTH: return value.set(line.width);
    case GL_LINE_STIPPLE_PATTERN: return value.set(line.stipple_pattern);
    case GL_LINE_STIPPLE_REPEAT: return value.set(line.stipple_factor);
    case GL_LINE_WIDTH_RANGE:
    case GL_ALIASED_LINE_WIDTH_RANGE: return value.set(1, raster::kMaxLineWidth);
    case GL_POINT_SIZE_GRANULARITY:
    case GL_LINE_WIDTH_GRANULARITY: return value.set(1.0 / (1 << raster::kSubpixelBits));
    case GL_SUBPIXEL_BITS: return value.set(raster::kSubpixelBits);
    case GL_CULL_FACE_MODE: return value.set(polygon.cull_face);
    case GL_FRONT_FACE: return value.set(polygon.front_face);
    case GL_POLYGON_MODE: return value.set(polygon.front_mode, polygon.back_mode);
    case GL_POLYGON_OFFSET_FACTOR: return value.set(polygon.offset_factor);
    case GL_POLYGON_OFFSET_UNITS: return value.set(polygon.offset_units);
    case GL_POLYGON_OFFSET_CLAMP: return value.set(polygon.offset_clamp);
    case GL_SHADE_MODEL: return value.set(context.state<ShadingState>().model);
    case GL_PROVOKING_VERTEX:
    case GL_LAYER_PROVOKING_VERTEX:
    case GL_VIEWPORT_INDEX_PROVOKING_VERTEX:
      return value.set(name == GL_PROVOKING_VERTEX ? context.state<ShadingState>().provoking_vertex
                                                   : GL_PROVOKING_VERTEX);
    case GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION: return value.set(false);
    default: return false;
  }
}

void push_rasterization(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_POINT_BIT) != 0) save_whole<PointState>(context, saved);
  if ((mask & GL_LINE_BIT) != 0) save_whole<LineState>(context, saved);
  if ((mask & GL_POLYGON_BIT) != 0) save_whole<PolygonState>(context, saved);
  if ((mask & GL_POLYGON_STIPPLE_BIT) != 0) save_whole<PolygonStipple>(context, saved);
  if ((mask & GL_LIGHTING_BIT) != 0) save_whole<ShadingState>(context, saved);
}

void describe_points(Context& context, const Enables& on, raster::RasterState& state) {
  const auto& point = context.state<PointState>();
  state.point_size = point.size;
  state.min_point_size = point.min_size;
  state.max_point_size = std::min(point.max_size, raster::kMaxPointSize);
  state.point_sprite = on.point_sprite != 0 || !context.has_fixed_function();
  state.point_smooth = on.point_smooth != 0 && !state.point_sprite;
  state.sprite_origin_lower_left = point.sprite_origin == GL_LOWER_LEFT;
  state.coord_replace = on.point_sprite != 0 ? point.coord_replace : 0;
}

void describe_polygons(Context& context, const Enables& on, raster::RasterState& state) {
  const auto& polygon = context.state<PolygonState>();
  state.front_is_clockwise = polygon.front_face == GL_CW;
  state.cull_front = on.cull_face != 0 && polygon.cull_face != GL_BACK;
  state.cull_back = on.cull_face != 0 && polygon.cull_face != GL_FRONT;
  state.front_mode = static_cast<raster::PolygonMode>(polygon.front_mode - GL_POINT);
  state.back_mode = static_cast<raster::PolygonMode>(polygon.back_mode - GL_POINT);
  state.offset_enabled = {on.polygon_offset_point != 0, on.polygon_offset_line != 0,
                          on.polygon_offset_fill != 0};
  state.offset_factor = polygon.offset_factor;
  state.offset_units = polygon.offset_units;
  state.offset_clamp = polygon.offset_clamp;
  state.polygon_stipple = on.polygon_stipple != 0 ? &context.state<PolygonStipple>().rows : nullptr;
}

}  // namespace

extern const Topic kRasterizationTopic{
    .install = install_rasterization, .get = get_rasterization, .push_attrib = push_rasterization};

void describe_rasterization(Context& context, raster::RasterState& state) {
  const auto& on = context.state<Enables>();
  state.discard = on.rasterizer_discard != 0;
  state.multisample = on.multisample != 0;
  state.clip_enables = on.clip_planes;
  state.depth_clamp = on.depth_clamp != 0;

  const auto& viewports = context.state<ViewportState>();
  state.depth_zero_to_one = viewports.clip_depth_mode == GL_ZERO_TO_ONE;
  state.origin_upper_left = viewports.clip_origin == GL_UPPER_LEFT;

  const auto& shading = context.state<ShadingState>();
  state.flat_shade = shading.model == GL_FLAT;
  state.first_vertex_provokes = shading.provoking_vertex == GL_FIRST_VERTEX_CONVENTION;

  const auto& line = context.state<LineState>();
  state.line_width = std::min(line.width, raster::kMaxLineWidth);
  state.line_smooth = on.line_smooth != 0;
  state.line_stipple_pattern = on.line_stipple != 0 ? line.stipple_pattern : 0xffff;
  state.line_stipple_factor = line.stipple_factor;

  describe_points(context, on, state);
  describe_polygons(context, on, state);
}

}  // namespace glreel::software::gl
