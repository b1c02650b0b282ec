#include "replayer/software/gl/pixels/pixel_transfer.h"

#include <algorithm>
#include <cmath>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

constexpr GLenum kScaleNames[] = {GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE, GL_ALPHA_SCALE,
                                  GL_DEPTH_SCALE};
constexpr GLenum kBiasNames[] = {GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS,
                                 GL_DEPTH_BIAS};

double saturate_component(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

// The low 32 bits of the whole part, with which index arithmetic wraps.
uint32_t to_index(double value) {
  return std::abs(value) < 0x1p62 ? static_cast<uint32_t>(static_cast<int64_t>(value)) : 0;
}

uint32_t shift_index(const PixelModes& modes, double value) {
  const int shift = std::clamp(modes.index_shift, -32, 32);
  const uint64_t index = to_index(value);
  return static_cast<uint32_t>(shift < 0 ? index >> -shift : index << shift) + modes.index_offset;
}

// The size of a table of indices is a power of two.
float look_up_index(const std::vector<float>& table, uint32_t index) {
  return table[index & (table.size() - 1)];
}

void transfer_color(const PixelModes& modes, const PixelMaps& maps, Pixel& pixel) {
  for (int c = 0; c < 4; ++c) {
    pixel[c] = pixel[c] * modes.scale[c] + modes.bias[c];
    if (!modes.map_color) continue;
    const std::vector<float>& table = maps[GL_PIXEL_MAP_R_TO_R + c];
    pixel[c] = table[std::lround(saturate_component(pixel[c]) * (table.size() - 1))];
  }
}

void transfer_color_index(const PixelModes& modes, const PixelMaps& maps, Pixel& pixel) {
  const uint32_t index = shift_index(modes, pixel[kStencilComponent]);
  for (int c = 0; c < 4; ++c) pixel[c] = look_up_index(maps[GL_PIXEL_MAP_I_TO_R + c], index);
}

void transfer_depth_stencil(const PixelModes& modes, const PixelMaps& maps, Pixel& pixel) {
  double& depth = pixel[kDepthComponent];
  depth =
      saturate_component(depth * modes.scale[PixelModes::kDepth] + modes.bias[PixelModes::kDepth]);
  uint32_t index = shift_index(modes, pixel[kStencilComponent]);
  if (modes.map_stencil) index = to_index(look_up_index(maps[GL_PIXEL_MAP_S_TO_S], index));
  pixel[kStencilComponent] = index & 0xff;
}

template <void (*kTransfer)(const PixelModes&, const PixelMaps&, Pixel&)>
PixelStep step_for(Context& context) {
  return [&modes = context.state<PixelModes>(),
          &maps = context.state<PixelMaps>()](std::span<Pixel> row) {
    for (Pixel& pixel : row) kTransfer(modes, maps, pixel);
  };
}

float* scale_or_bias(PixelModes& modes, GLenum name) {
  for (size_t i = 0; i < std::size(kScaleNames); ++i) {
    if (name == kScaleNames[i]) return &modes.scale[i];
    if (name == kBiasNames[i]) return &modes.bias[i];
  }
  return nullptr;
}

GlError pixel_transfer(Context& context, GLenum name, double value) {
  PixelModes& modes = context.state<PixelModes>();
  switch (name) {
    case GL_MAP_COLOR: modes.map_color = value != 0; break;
    case GL_MAP_STENCIL: modes.map_stencil = value != 0; break;
    case GL_INDEX_SHIFT: modes.index_shift = static_cast<int>(to_index(value)); break;
    case GL_INDEX_OFFSET: modes.index_offset = static_cast<int>(to_index(value)); break;
    default:
      float* field = scale_or_bias(modes, name);
      if (field == nullptr) return GlError::kInvalidEnum;
      *field = static_cast<float>(value);
  }
  return GlError::kNone;
}

void pixel_zoom(Context& context, GLfloat x, GLfloat y) {
  context.state<PixelModes>().zoom_x = x;
  context.state<PixelModes>().zoom_y = y;
}

bool get_pixel_modes(Context& context, GLenum name, StateValue& value) {
  PixelModes& modes = context.state<PixelModes>();
  switch (name) {
    case GL_MAP_COLOR: return value.set(modes.map_color);
    case GL_MAP_STENCIL: return value.set(modes.map_stencil);
    case GL_INDEX_SHIFT: return value.set(modes.index_shift);
    case GL_INDEX_OFFSET: return value.set(modes.index_offset);
    case GL_ZOOM_X: return value.set(modes.zoom_x);
    case GL_ZOOM_Y: return value.set(modes.zoom_y);
    default:
      const float* field = scale_or_bias(modes, name);
      return field != nullptr && value.set(*field);
  }
}

void push_pixel_modes(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_PIXEL_MODE_BIT) == 0) return;
  on_pop(saved, [old = context.state<PixelModes>()](Context& restored) {
    restored.state<PixelModes>() = old;
  });
}

void install_pixel_transfer(format::FunctionTable& gl) {
  listed<pixel_transfer>(gl.glPixelTransferf);
  listed<pixel_transfer>(gl.glPixelTransferi);
  listed<pixel_zoom>(gl.glPixelZoom);
}

}  // namespace

PixelStep transfer_step(Context& context, PixelKind kind) {
  const PixelModes& modes = context.state<PixelModes>();
  const auto scales = [&](int i) { return modes.scale[i] != 1 || modes.bias[i] != 0; };
  if (kind == PixelKind::kInteger) return {};
  if (kind == PixelKind::kColorIndex) return step_for<transfer_color_index>(context);
  if (kind == PixelKind::kColor) {
    const bool changes = modes.map_color || scales(0) || scales(1) || scales(2) || scales(3);
    return changes ? step_for<transfer_color>(context) : PixelStep();
  }
  const bool changes = scales(PixelModes::kDepth) || modes.index_shift != 0 ||
                       modes.index_offset != 0 || modes.map_stencil;
  return changes ? step_for<transfer_depth_stencil>(context) : PixelStep();
}

PixelStep unpack_step(Context& context, const ClientFormat& format) {
  const PixelKind kind = format.kind();
  const bool may_exceed = kind == PixelKind::kDepth || kind == PixelKind::kStencil ||
                          (kind == PixelKind::kDepthStencil && format.is_float());
  return may_exceed ? step_for<transfer_depth_stencil>(context) : transfer_step(context, kind);
}

extern const Topic kPixelTransferTopic{
    .install = install_pixel_transfer, .get = get_pixel_modes, .push_attrib = push_pixel_modes};

}  // namespace glreel::software::gl
