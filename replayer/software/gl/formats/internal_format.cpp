#include "replayer/software/gl/formats/internal_format.h"

#include <algorithm>

namespace glreel::software::gl {
namespace {

const InternalFormat* format_for_es_type(GLenum base, GLenum type) {
  const bool alpha = base == GL_RGBA;
  switch (type) {
    case GL_FLOAT: return find_sized_format(base, raster::NumberKind::kFloat, 32);
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return find_sized_format(base, raster::NumberKind::kFloat, 16);
    case GL_UNSIGNED_SHORT_5_6_5: return alpha ? nullptr : find_internal_format(GL_RGB565);
    case GL_UNSIGNED_SHORT_4_4_4_4: return alpha ? find_internal_format(GL_RGBA4) : nullptr;
    default: return nullptr;
  }
}

}  // namespace

const InternalFormat* find_internal_format(GLenum name) {
  const std::span<const InternalFormat> all = internal_formats();
  const auto row = std::find_if(all.begin(), all.end(),
                                [&](const InternalFormat& format) { return format.name == name; });
  return row == all.end() ? nullptr : &*row;
}

const InternalFormat* find_sized_format(GLenum base, raster::NumberKind kind, int bits) {
  for (const InternalFormat& format : internal_formats()) {
    const raster::FormatInfo& info = format.info();
    if (format.base == base && info.kind == kind && info.color[0].bits == bits &&
        !format.has(InternalFormat::kUnsized) && format.codec == nullptr) {
      return &format;
    }
  }
  return nullptr;
}

const InternalFormat& effective_format(const InternalFormat& format, GLenum type, bool es) {
  if (format.name != format.base) return format;
  const InternalFormat* sized = es ? format_for_es_type(format.base, type) : nullptr;
  if (format.base == GL_RGBA || format.base == GL_RGB) {
    const bool alpha = format.base == GL_RGBA;
    if (type == GL_UNSIGNED_INT_2_10_10_10_REV) {
      sized = find_internal_format(alpha ? GL_RGB10_A2 : GL_RGB10);
    } else if (type == GL_UNSIGNED_SHORT_5_5_5_1) {
      sized = find_internal_format(alpha ? GL_RGB5_A1 : GL_RGB5);
    }
  }
  return sized != nullptr ? *sized : format;
}

bool is_unsupported_compression(GLenum name) {
  const auto within = [&](GLenum first, GLenum last) { return name >= first && name <= last; };
  return within(GL_COMPRESSED_RGBA_ASTC_4x4, GL_COMPRESSED_SRGB8_ALPHA8_ASTC_6x6x6_OES) ||
         within(GL_COMPRESSED_RGB_FXT1_3DFX, GL_COMPRESSED_RGBA_FXT1_3DFX) ||
         within(GL_COMPRESSED_RGB_PVRTC_4BPPV1_IMG, GL_COMPRESSED_RGBA_PVRTC_2BPPV1_IMG) ||
         within(GL_ATC_RGB_AMD, GL_ATC_RGBA_EXPLICIT_ALPHA_AMD) ||
         name == GL_ATC_RGBA_INTERPOLATED_ALPHA_AMD;
}

PixelKind InternalFormat::kind() const {
  if (base == GL_DEPTH_STENCIL) return PixelKind::kDepthStencil;
  if (base == GL_DEPTH_COMPONENT) return PixelKind::kDepth;
  if (base == GL_STENCIL_INDEX) return PixelKind::kStencil;
  return info().is_integer() ? PixelKind::kInteger : PixelKind::kColor;
}

bool InternalFormat::is_legacy() const {
  return base == GL_ALPHA || base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA ||
         base == GL_INTENSITY;
}

int InternalFormat::bits(GLenum component) const {
  const auto color_if = [&](bool present, int index) {
    return present ? info().color[index].bits : 0;
  };
  const bool rgb = base == GL_RGB || base == GL_RGBA;
  switch (component) {
    case GL_RED: return color_if(rgb || base == GL_RG || base == GL_RED, 0);
    case GL_GREEN: return color_if(rgb || base == GL_RG, 1);
    case GL_BLUE: return color_if(rgb, 2);
    case GL_ALPHA:
      return color_if(base == GL_RGBA || base == GL_ALPHA || base == GL_LUMINANCE_ALPHA, 3);
    case GL_LUMINANCE: return color_if(base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA, 0);
    case GL_INTENSITY: return color_if(base == GL_INTENSITY, 0);
    case GL_DEPTH: return has_depth() ? info().depth.bits : 0;
    default: return has_stencil() ? info().stencil.bits : 0;
  }
}

GLenum InternalFormat::component_type() const {
  if (name == GL_DEPTH_COMPONENT32) return GL_UNSIGNED_NORMALIZED;  // kept as floats
  constexpr GLenum kTypes[] = {GL_UNSIGNED_NORMALIZED, GL_SIGNED_NORMALIZED, GL_FLOAT,
                               GL_UNSIGNED_INT, GL_INT};
  return kTypes[static_cast<int>(info().kind)];
}

int InternalFormat::bytes() const { return codec != nullptr ? codec->block_bytes : info().bytes; }

}  // namespace glreel::software::gl
