#pragma once

#include <span>

#include "replayer/software/gl/formats/pixel_box.h"

namespace glreel::software::gl {

using raster::TextureKind;

constexpr int kTextureKinds = 11;
constexpr int kCubeFaces = 6;
constexpr int kMax3dTextureSize = 2048;
constexpr int kMaxTextureLayers = 2048;
constexpr int kMaxTextureBufferSize = 1 << 27;
constexpr float kMaxLodBias = 16;

// The facts about one kind of texture. GL 4.6, 8.1.
struct TextureTarget {
  TextureKind kind;
  GLenum name;
  GLenum proxy;
  GLenum binding;   // The query for the bound texture.
  int dimensions;   // Of the calls that specify its images.
  int scaled_axes;  // Those that halve from level to level; a further one counts layers.
  int levels;       // The most that it can have.

  int faces() const { return kind == TextureKind::kCube ? kCubeFaces : 1; }
  bool is_cube() const { return kind == TextureKind::kCube || kind == TextureKind::kCubeArray; }
  bool is_multisample() const {
    return kind == TextureKind::k2DMultisample || kind == TextureKind::k2DMultisampleArray;
  }
  bool has_layers() const { return dimensions == 3 || kind == TextureKind::k1DArray; }
  int layers(Extent size) const { return kind == TextureKind::k1DArray ? size.height : size.depth; }

  // The size of the image `levels_down` levels below one of size `size`.
  Extent reduced(Extent size, int levels_down) const;
  // The number of levels from that size down to a single texel.
  int full_levels(Extent size) const;
  // Whether an image of that size may be given for the level.
  bool allows(Extent size, int level) const;
};

// By TextureKind.
std::span<const TextureTarget, kTextureKinds> texture_targets();
inline const TextureTarget& target_of(TextureKind kind) {
  return texture_targets()[static_cast<size_t>(kind)];
}

// Null unless the name is one that glBindTexture takes.
const TextureTarget* find_texture_target(GLenum name);
// 0 to 5, or -1 if the name is not a face of a cube map.
int cube_face(GLenum name);

}  // namespace glreel::software::gl
