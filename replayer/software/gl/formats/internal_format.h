#pragma once

#include <span>

#include "replayer/software/gl/compression/block_codec.h"
#include "replayer/software/gl/formats/client_format.h"
#include "replayer/software/gl/formats/pixel_layout.h"

namespace glreel::software::gl {

// An `internalformat` argument, and how images of it are kept. Each has the precision that Mesa's
// llvmpipe gives it. Alpha, luminance and intensity are spread over four components, so that they
// can be drawn to and take the fast ways of sampling.
struct InternalFormat {
  enum Trait : uint8_t {
    kUnsized = 1,      // A base or generic format, which immutable storage refuses.
    kTextureOnly = 2,  // Not for renderbuffers.
    kNoDrawing = 4,    // Makes a framebuffer incomplete.
  };

  GLenum name;
  GLenum base;
  raster::Format storage;  // For a compressed format, that of the decoded texels.
  uint8_t traits = 0;
  const BlockCodec* codec = nullptr;  // Null unless compressed.

  bool has(Trait trait) const { return (traits & trait) != 0; }
  const raster::FormatInfo& info() const { return raster::format_info(storage); }
  PixelLayout layout() const { return storage_layout(storage, base); }
  PixelKind kind() const;
  bool has_depth() const { return base == GL_DEPTH_COMPONENT || base == GL_DEPTH_STENCIL; }
  bool has_stencil() const { return base == GL_STENCIL_INDEX || base == GL_DEPTH_STENCIL; }
  bool is_color() const { return !has_depth() && !has_stencil(); }
  bool is_integer() const { return kind() == PixelKind::kInteger; }
  bool is_renderable() const { return codec == nullptr && !has(kNoDrawing); }
  // Alpha, luminance or intensity: gone from the core profile.
  bool is_legacy() const;

  // The size of GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_LUMINANCE, GL_INTENSITY, GL_DEPTH or
  // GL_STENCIL; 0 if the format lacks it.
  int bits(GLenum component) const;
  // GL_UNSIGNED_NORMALIZED, GL_FLOAT and so on.
  GLenum component_type() const;
  // Of a texel or, if compressed, a block, as views and image copies compare them.
  int bytes() const;
};

// Null if there is no such format.
const InternalFormat* find_internal_format(GLenum name);
// The first uncompressed format with such components; null if there is none.
const InternalFormat* find_sized_format(GLenum base, raster::NumberKind kind, int bits);
std::span<const InternalFormat> internal_formats();

// What an unsized format becomes when it is first given pixels of a packed or (in ES) wide type;
// otherwise `format` itself.
const InternalFormat& effective_format(const InternalFormat& format, GLenum type, bool es);

// True for compressed formats that drivers have and this table lacks.
bool is_unsupported_compression(GLenum name);

}  // namespace glreel::software::gl
