#include "replayer/software/gl/textures/texture_target.h"

#include <algorithm>
#include <bit>

namespace glreel::software::gl {
namespace {

constexpr int kAllLevels = raster::kMaxLevels;
constexpr int kVolumeLevels = std::bit_width(unsigned{kMax3dTextureSize});

constexpr TextureTarget kTextureTargets[kTextureKinds] = {
    {TextureKind::k1D, GL_TEXTURE_1D, GL_PROXY_TEXTURE_1D, GL_TEXTURE_BINDING_1D, 1, 1, kAllLevels},
    {TextureKind::k2D, GL_TEXTURE_2D, GL_PROXY_TEXTURE_2D, GL_TEXTURE_BINDING_2D, 2, 2, kAllLevels},
    {TextureKind::k3D, GL_TEXTURE_3D, GL_PROXY_TEXTURE_3D, GL_TEXTURE_BINDING_3D, 3, 3,
     kVolumeLevels},
    {TextureKind::kCube, GL_TEXTURE_CUBE_MAP, GL_PROXY_TEXTURE_CUBE_MAP,
     GL_TEXTURE_BINDING_CUBE_MAP, 2, 2, kAllLevels},
    {TextureKind::k1DArray, GL_TEXTURE_1D_ARRAY, GL_PROXY_TEXTURE_1D_ARRAY,
     GL_TEXTURE_BINDING_1D_ARRAY, 2, 1, kAllLevels},
    {TextureKind::k2DArray, GL_TEXTURE_2D_ARRAY, GL_PROXY_TEXTURE_2D_ARRAY,
     GL_TEXTURE_BINDING_2D_ARRAY, 3, 2, kAllLevels},
    {TextureKind::kCubeArray, GL_TEXTURE_CUBE_MAP_ARRAY, GL_PROXY_TEXTURE_CUBE_MAP_ARRAY,
     GL_TEXTURE_BINDING_CUBE_MAP_ARRAY, 3, 2, kAllLevels},
    {TextureKind::kRectangle, GL_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_RECTANGLE,
     GL_TEXTURE_BINDING_RECTANGLE, 2, 2, 1},
    {TextureKind::kBuffer, GL_TEXTURE_BUFFER, GL_NONE, GL_TEXTURE_BINDING_BUFFER, 0, 1, 1},
    {TextureKind::k2DMultisample, GL_TEXTURE_2D_MULTISAMPLE, GL_PROXY_TEXTURE_2D_MULTISAMPLE,
     GL_TEXTURE_BINDING_2D_MULTISAMPLE, 2, 2, 1},
    {TextureKind::k2DMultisampleArray, GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
     GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY, 3, 2, 1},
};

int longest_scaled_side(const TextureTarget& target, Extent size) {
  return std::max({size.width, target.scaled_axes >= 2 ? size.height : 0,
                   target.scaled_axes == 3 ? size.depth : 0});
}

}  // namespace

Extent TextureTarget::reduced(Extent size, int levels_down) const {
  const auto side = [&](int length, int axis) {
    return axis < scaled_axes ? std::max(length >> levels_down, 1) : length;
  };
  return {side(size.width, 0), side(size.height, 1), side(size.depth, 2)};
}

int TextureTarget::full_levels(Extent size) const {
  const int count = std::bit_width(static_cast<unsigned>(longest_scaled_side(*this, size)));
  return std::min(count, levels);
}

bool TextureTarget::allows(Extent size, int level) const {
  const int longest = kind == TextureKind::k3D ? kMax3dTextureSize : raster::kMaxImageSize;
  if (size.negative() || longest_scaled_side(*this, size) > longest >> level) return false;
  if (is_cube() && size.width != size.height) return false;
  if (kind == TextureKind::kCubeArray && size.depth % kCubeFaces != 0) return false;
  return layers(size) <= kMaxTextureLayers;
}

std::span<const TextureTarget, kTextureKinds> texture_targets() { return kTextureTargets; }

const TextureTarget* find_texture_target(GLenum name) {
  for (const TextureTarget& target : kTextureTargets) {
    if (target.name == name) return &target;
  }
  return nullptr;
}

int cube_face(GLenum name) {
  const GLenum face = name - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
  return face < kCubeFaces ? static_cast<int>(face) : -1;
}

}  // namespace glreel::software::gl
