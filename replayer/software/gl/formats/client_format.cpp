#include "replayer/software/gl/formats/client_format.h"

#include <algorithm>
#include <string_view>

#include "format/registry/packed_types.h"
#include "format/registry/pixel_size.h"

namespace glreel::software::gl {
namespace {

struct ComponentOrder {
  GLenum format;
  PixelKind kind;
  std::string_view components;  // 'l' is luminance; depth is 'r' and an index 'g'
};

constexpr ComponentOrder kComponentOrders[] = {
    {GL_RGBA, PixelKind::kColor, "rgba"},
    {GL_RGB, PixelKind::kColor, "rgb"},
    {GL_BGRA, PixelKind::kColor, "bgra"},
    {GL_BGR, PixelKind::kColor, "bgr"},
    {GL_ABGR_EXT, PixelKind::kColor, "abgr"},
    {GL_RG, PixelKind::kColor, "rg"},
    {GL_RED, PixelKind::kColor, "r"},
    {GL_GREEN, PixelKind::kColor, "g"},
    {GL_BLUE, PixelKind::kColor, "b"},
    {GL_ALPHA, PixelKind::kColor, "a"},
    {GL_LUMINANCE, PixelKind::kColor, "l"},
    {GL_LUMINANCE_ALPHA, PixelKind::kColor, "la"},
    {GL_SRGB, PixelKind::kColor, "rgb"},  // these two are formats in EXT_sRGB
    {GL_SRGB_ALPHA, PixelKind::kColor, "rgba"},
    {GL_RGBA_INTEGER, PixelKind::kInteger, "rgba"},
    {GL_RGB_INTEGER, PixelKind::kInteger, "rgb"},
    {GL_BGRA_INTEGER, PixelKind::kInteger, "bgra"},
    {GL_BGR_INTEGER, PixelKind::kInteger, "bgr"},
    {GL_RG_INTEGER, PixelKind::kInteger, "rg"},
    {GL_RED_INTEGER, PixelKind::kInteger, "r"},
    {GL_GREEN_INTEGER, PixelKind::kInteger, "g"},
    {GL_BLUE_INTEGER, PixelKind::kInteger, "b"},
    {GL_ALPHA_INTEGER, PixelKind::kInteger, "a"},
    {GL_LUMINANCE_INTEGER_EXT, PixelKind::kInteger, "l"},
    {GL_LUMINANCE_ALPHA_INTEGER_EXT, PixelKind::kInteger, "la"},
    {GL_COLOR_INDEX, PixelKind::kColorIndex, "g"},
    {GL_DEPTH_COMPONENT, PixelKind::kDepth, "r"},
    {GL_STENCIL_INDEX, PixelKind::kStencil, "g"},
    {GL_DEPTH_STENCIL, PixelKind::kDepthStencil, "rg"},
};

const ComponentOrder* find_order(GLenum format) {
  const auto* row = std::find_if(std::begin(kComponentOrders), std::end(kComponentOrders),
                                 [&](const ComponentOrder& o) { return o.format == format; });
  return row == std::end(kComponentOrders) ? nullptr : row;
}

bool is_plain_type(GLenum type) {
  return (type >= GL_BYTE && type <= GL_FLOAT) || type == GL_HALF_FLOAT ||
         type == GL_HALF_FLOAT_OES;
}

raster::NumberKind number_kind(const ClientFormat& client) {
  using raster::NumberKind;
  if (client.is_float()) return NumberKind::kFloat;
  const bool is_signed = client.type == GL_BYTE || client.type == GL_SHORT || client.type == GL_INT;
  const PixelKind kind = client.kind();
  if (kind == PixelKind::kInteger || kind == PixelKind::kColorIndex ||
      kind == PixelKind::kStencil) {
    return is_signed ? NumberKind::kSint : NumberKind::kUint;
  }
  return is_signed ? NumberKind::kSnorm : NumberKind::kUnorm;
}

}  // namespace

GLenum ClientFormat::check() const {
  const ComponentOrder* order = find_order(format);
  if (order == nullptr) return GL_INVALID_ENUM;
  if (type == GL_BITMAP) {
    return format == GL_COLOR_INDEX || format == GL_STENCIL_INDEX ? GL_NO_ERROR : GL_INVALID_ENUM;
  }
  const auto* packed = glreel::format::find_packed_type(type);
  if (packed == nullptr && !is_plain_type(type)) return GL_INVALID_ENUM;
  if (format == GL_DEPTH_STENCIL) {
    return packed != nullptr && packed->components == 2 ? GL_NO_ERROR : GL_INVALID_ENUM;
  }
  if (order->kind == PixelKind::kInteger && is_float()) return GL_INVALID_ENUM;
  if (packed == nullptr) return GL_NO_ERROR;
  const bool fits = (order->components == "rgb" &&
                     (packed->components == 3 || type == GL_UNSIGNED_INT_2_10_10_10_REV)) ||
                    (order->components.size() == 4 && packed->components == 4);
  return fits ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

PixelKind ClientFormat::kind() const { return find_order(format)->kind; }

bool ClientFormat::is_luminance() const { return find_order(format)->components[0] == 'l'; }

bool ClientFormat::is_float() const {
  return type == GL_FLOAT || type == GL_HALF_FLOAT || type == GL_HALF_FLOAT_OES ||
         type == GL_UNSIGNED_INT_10F_11F_11F_REV || type == GL_UNSIGNED_INT_5_9_9_9_REV ||
         type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV;
}

PixelLayout ClientFormat::layout() const {
  const std::string_view components = find_order(format)->components;
  const auto* packed = glreel::format::find_packed_type(type);
  const int size = type == GL_BITMAP ? 1 : glreel::format::type_size(type);
  PixelLayout layout{packed != nullptr ? size : size * static_cast<int>(components.size())};
  layout.reads = swizzles("0001");
  for (size_t i = 0; i < components.size(); ++i) {
    const raster::Field plain{static_cast<uint8_t>(8 * size * i), static_cast<uint8_t>(8 * size)};
    const raster::Field place =
        packed != nullptr ? raster::Field{packed->fields[i].shift, packed->fields[i].bits} : plain;
    layout.fields[i] = {place.offset, place.bits, number_kind(*this)};
    const bool luminance = components[i] == 'l';
    const size_t component = luminance ? 0 : std::string_view("rgba").find(components[i]);
    layout.writes[i] = static_cast<raster::Swizzle>(component);
    std::fill_n(&layout.reads[component], luminance ? 3 : 1, static_cast<raster::Swizzle>(i));
  }
  if (format == GL_DEPTH_STENCIL) layout.fields[1].kind = raster::NumberKind::kUint;
  if (type == GL_UNSIGNED_INT_5_9_9_9_REV) layout.packed_float = raster::Format::kRgb9E5;
  if (type == GL_UNSIGNED_INT_10F_11F_11F_REV)
    layout.packed_float = raster::Format::kR11G11B10Float;
  return layout;
}

}  // namespace glreel::software::gl
