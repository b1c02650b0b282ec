#pragma once

// Texture objects and the units that they are bound to. GL 4.6, 8.1.

#include <array>
#include <memory>
#include <vector>

#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/images/stored_image.h"
#include "replayer/software/gl/textures/sampler_state.h"
#include "replayer/software/gl/textures/texture_target.h"

namespace glreel::software::gl {

// All that glTexParameter sets.
struct TextureParameters {
  SamplerState sampling;
  int base_level = 0;
  int max_level = 1000;
  Swizzles swizzle = swizzles("rgba");
  GLenum depth_mode = GL_LUMINANCE;
  GLenum depth_stencil_mode = GL_DEPTH_COMPONENT;
  bool generate_mipmap = false;
  float priority = 1;
  std::array<int, 4> crop{};
};

// The part of the storage that an immutable texture has: all of it, unless it is a view.
struct StorageRange {
  int first_level = 0;
  int levels = 0;  // 0 if the texture is not immutable.
  int first_layer = 0;
  int layers = 0;
};

// What follows from a texture's images and parameters. GL 4.6, 8.17.
struct Completeness {
  bool known = false;
  bool base = false;  // Enough for filters that use no mipmaps.
  bool mipmaps = false;
  // Made when first sampled, with and without the sRGB curve.
  std::array<std::shared_ptr<const raster::TextureView>, 2> views;
};

class Texture {
 public:
  Texture(const Context& context, GLuint name, const TextureTarget& target);

  // An image with no format if there is none, whatever the numbers.
  const StoredImage& image(int level, int face = 0) const;
  // The level and face must be ones that the target can have.
  void set_image(int level, int face, StoredImage image);
  void remove_images();

  bool is_immutable() const { return range.levels > 0; }
  // The parameters, clamped to the levels of immutable storage. They may be beyond any image.
  int base_level() const;
  int max_level() const;
  // All faces of the level exist and agree.
  bool is_level_complete(int level) const;
  // Call after changing anything but the parameters that a sampler object could replace.
  void changed() { completeness = {}; }

  const GLuint name;
  const TextureTarget& target;
  TextureParameters parameters;
  StorageRange range;
  Completeness completeness;
  // Of a buffer texture.
  BufferRange buffer;
  const InternalFormat* buffer_format = nullptr;
  std::vector<std::byte> padded_buffer;

 private:
  std::vector<StoredImage> images_;  // Level by level, as far as any has been set.
};

// Shared between contexts.
using TextureNames = NameTable<Texture>;

struct TextureUnits {
  using ByKind = std::array<std::shared_ptr<Texture>, kTextureKinds>;

  explicit TextureUnits(Context& context);

  const std::shared_ptr<Texture>& texture(unsigned unit, TextureKind kind) const {
    const auto index = static_cast<size_t>(kind);
    return bound[unit][index] ? bound[unit][index] : defaults[index];
  }

  std::array<ByKind, kMaxCombinedTextureUnits> bound;  // Null for texture 0.
  ByKind defaults;
  ByKind proxies;
  std::array<std::shared_ptr<SamplerObject>, kMaxCombinedTextureUnits> samplers;
};

// The object of a name that is not 0, made if this is its first use. Null if it has another target,
// or, in the core profile, if the name was not generated.
std::shared_ptr<Texture> texture_to_bind(Context& context, GLuint name,
                                         const TextureTarget& target);

}  // namespace glreel::software::gl
