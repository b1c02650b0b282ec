#pragma once

// The checks and steps that the commands which specify texture images share. GL 4.6, 8.5 and 8.6.

#include <optional>
#include <vector>

#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {

// The arguments that give a level a new image.
struct NewImage {
  int dimensions;
  int level;
  GLenum format;
  Extent size;  // With the border.
  int border = 0;

  // A border is dropped, as Mesa does. This is where the rest begins, and its size.
  Offset inner_offset(const TextureTarget& target) const;
  Extent inner_size(const TextureTarget& target) const;
};

// Finds the internal format and checks that such a texture can have it. `format` stays null, with
// no error, if it is one that we lack; that has then been reported.
GlError choose_format(Context& context, const TextureTarget& target, GLenum name,
                      const InternalFormat*& format);

// Checks all but the size. The same holds for `format`.
GlError check_new_image(Context& context, const TextureCall& call, const NewImage& image,
                        const InternalFormat*& format);

// A proxy takes the image if it is possible, or else none. For a texture, an impossible one is an
// error, and `description` is set otherwise.
GlError describe_new_image(const TextureCall& call, const NewImage& image,
                           const InternalFormat& format,
                           std::optional<ImageDescription>& description);

// Whether pixels of one kind can be stored in, or read from, an image of that format.
bool can_store(PixelKind kind, const InternalFormat& format);

// A box within a level. A cube map named as a whole has its faces along z.
struct TextureRegion {
  int dimensions;  // 0 for commands that take any kind of texture.
  int level;
  Offset offset;
  Extent size;
};

// The share of a region that lies in one image.
struct ImagePart {
  const StoredImage* image;
  int face;
  Offset offset;
  Extent size;
  int first_slice;  // Within the region.
};

struct RegionParts {
  const InternalFormat* format = nullptr;
  std::vector<ImagePart> parts;  // None is empty.
};

// The size of a whole level, as the call sees it.
Extent level_size(const TextureCall& call, int level);
GlError locate_region(const TextureCall& call, const TextureRegion& region, RegionParts& found);
// Also checks that the region is whole blocks, if the image is compressed.
GlError locate_writable_region(const TextureCall& call, const TextureRegion& region,
                               RegionParts& found);
// The whole of a new image.
RegionParts whole_image(const Texture& texture, int level, int face);

// Converts pixels into a part, compressing them if need be. Depths alone leave stencil as it is.
void store_pixels(Context& context, const ImagePart& part, const ConstPixelBox& pixels,
                  PixelKind kind, const PixelStep& step);

// Call after any change to texels: carries out GL_GENERATE_MIPMAP.
void texels_changed(Context& context, Texture& texture, int level, const RegionParts& region);

}  // namespace glreel::software::gl
