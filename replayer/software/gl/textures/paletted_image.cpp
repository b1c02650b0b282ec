#include "replayer/software/gl/textures/paletted_image.h"

#include <cstring>

namespace glreel::software::gl {
namespace {

// The entries of the five palettes with 4-bit indices; the five with 8-bit ones repeat them.
constexpr ClientFormat kPaletteEntries[] = {{GL_RGB, GL_UNSIGNED_BYTE},
                                            {GL_RGBA, GL_UNSIGNED_BYTE},
                                            {GL_RGB, GL_UNSIGNED_SHORT_5_6_5},
                                            {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4},
                                            {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1}};

// Indices run on from row to row, high half of a byte first.
void expand_indices(const std::byte* palette, const std::byte* indices, int bits,
                    const PixelBox& to) {
  const int bytes = to.layout.bytes;
  for (size_t i = 0; i < size_t{1} * to.size.width * to.size.height; ++i) {
    const int byte = std::to_integer<int>(indices[i * bits / 8]);
    const int index = bits == 8 ? byte : (i % 2 == 0 ? byte >> 4 : byte & 15);
    std::memcpy(to.data + i * bytes, palette + index * bytes, bytes);
  }
}

}  // namespace

GlError paletted_tex_image(Context& context, const TextureCall& call, const NewImage& image,
                           GLsizei size, const void* data) {
  if (context.api() != Api::kEs1 || image.dimensions != 2) return GlError::kInvalidEnum;
  const GLenum number = image.format - GL_PALETTE4_RGB8_OES;
  const ClientFormat entry = kPaletteEntries[number % 5];
  const int bits = number < 5 ? 4 : 8;
  const NewImage first{2, 0, entry.format, image.size, image.border};
  const InternalFormat* format = nullptr;
  std::optional<ImageDescription> description;
  GlError error = check_new_image(context, call, first, format);
  if (!failed(error)) error = describe_new_image(call, first, *format, description);
  if (!description) return error;
  const TextureTarget& target = call.target();
  if (image.level > 0 || image.level <= -target.full_levels(image.size))
    return GlError::kInvalidValue;

  std::vector<size_t> starts{size_t{1} * entry.layout().bytes << bits};
  for (int level = 0; level <= -image.level; ++level) {
    const Extent extent = target.reduced(image.size, level);
    starts.push_back(starts.back() + (size_t{1} * extent.width * extent.height * bits + 7) / 8);
  }
  if (static_cast<size_t>(size) != starts.back()) return GlError::kInvalidValue;
  std::byte* palette = nullptr;
  error = locate_data(context, GL_PIXEL_UNPACK_BUFFER, data, size, palette);
  for (int level = 0; level <= -image.level && !failed(error); ++level) {
    description->size = target.reduced(image.size, level);
    call.texture->set_image(level, call.face_or_first(), StoredImage(*description));
    const StoredImage& stored = call.texture->image(level, call.face_or_first());
    if (palette == nullptr || !context.device().draws_pixels()) continue;
    const PixelScratch texels(entry.layout(), stored.size);
    expand_indices(palette, palette + starts[level], bits, texels.box());
    convert_pixels(texels.box().constant(), stored.write(context.device()));
  }
  return error;
}

}  // namespace glreel::software::gl
