#pragma once

#include "format/gl_api.h"

namespace glreel::format {

struct TextureTarget {
  GLenum target;
  GLenum query;        // For the texture that is bound to it.
  GLenum samplers[4];  // The uniform types that read it: floats, integers, unsigned and shadows.
};

// The software back end's TextureKind has the same order.
inline constexpr TextureTarget kTextureTargets[] = {
    {GL_TEXTURE_1D,
     GL_TEXTURE_BINDING_1D,
     {GL_SAMPLER_1D, GL_INT_SAMPLER_1D, GL_UNSIGNED_INT_SAMPLER_1D, GL_SAMPLER_1D_SHADOW}},
    {GL_TEXTURE_2D,
     GL_TEXTURE_BINDING_2D,
     {GL_SAMPLER_2D, GL_INT_SAMPLER_2D, GL_UNSIGNED_INT_SAMPLER_2D, GL_SAMPLER_2D_SHADOW}},
    {GL_TEXTURE_3D,
     GL_TEXTURE_BINDING_3D,
     {GL_SAMPLER_3D, GL_INT_SAMPLER_3D, GL_UNSIGNED_INT_SAMPLER_3D}},
    {GL_TEXTURE_CUBE_MAP,
     GL_TEXTURE_BINDING_CUBE_MAP,
     {GL_SAMPLER_CUBE, GL_INT_SAMPLER_CUBE, GL_UNSIGNED_INT_SAMPLER_CUBE, GL_SAMPLER_CUBE_SHADOW}},
    {GL_TEXTURE_1D_ARRAY,
     GL_TEXTURE_BINDING_1D_ARRAY,
     {GL_SAMPLER_1D_ARRAY, GL_INT_SAMPLER_1D_ARRAY, GL_UNSIGNED_INT_SAMPLER_1D_ARRAY,
      GL_SAMPLER_1D_ARRAY_SHADOW}},
    {GL_TEXTURE_2D_ARRAY,
     GL_TEXTURE_BINDING_2D_ARRAY,
     {GL_SAMPLER_2D_ARRAY, GL_INT_SAMPLER_2D_ARRAY, GL_UNSIGNED_INT_SAMPLER_2D_ARRAY,
      GL_SAMPLER_2D_ARRAY_SHADOW}},
    {GL_TEXTURE_CUBE_MAP_ARRAY,
     GL_TEXTURE_BINDING_CUBE_MAP_ARRAY,
     {GL_SAMPLER_CUBE_MAP_ARRAY, GL_INT_SAMPLER_CUBE_MAP_ARRAY,
      GL_UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY, GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW}},
    {GL_TEXTURE_RECTANGLE,
     GL_TEXTURE_BINDING_RECTANGLE,
     {GL_SAMPLER_2D_RECT, GL_INT_SAMPLER_2D_RECT, GL_UNSIGNED_INT_SAMPLER_2D_RECT,
      GL_SAMPLER_2D_RECT_SHADOW}},
    {GL_TEXTURE_BUFFER,
     GL_TEXTURE_BINDING_BUFFER,
     {GL_SAMPLER_BUFFER, GL_INT_SAMPLER_BUFFER, GL_UNSIGNED_INT_SAMPLER_BUFFER}},
    {GL_TEXTURE_2D_MULTISAMPLE,
     GL_TEXTURE_BINDING_2D_MULTISAMPLE,
     {GL_SAMPLER_2D_MULTISAMPLE, GL_INT_SAMPLER_2D_MULTISAMPLE,
      GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE}},
    {GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
     GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY,
     {GL_SAMPLER_2D_MULTISAMPLE_ARRAY, GL_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
      GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY}},
};

// The target that an image's texture is bound to: for a face, the cube map.
constexpr GLenum texture_target_of(GLenum target) {
  const bool is_face =
      target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
  return is_face ? GL_TEXTURE_CUBE_MAP : target;
}

// 0 for an unknown target.
constexpr GLenum texture_query_of(GLenum target) {
  for (const TextureTarget& each : kTextureTargets) {
    if (each.target == target) return each.query;
  }
  return 0;
}

// 0 for a type that is no sampler.
constexpr GLenum target_sampled_by(GLenum type) {
  for (const TextureTarget& each : kTextureTargets) {
    for (const GLenum sampler : each.samplers) {
      if (sampler == type && type != 0) return each.target;
    }
  }
  return 0;
}

// GL numbers the uniform types of images in one run.
constexpr bool is_image_type(GLenum type) {
  return type >= GL_IMAGE_1D && type <= GL_UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY;
}

}  // namespace glreel::format
